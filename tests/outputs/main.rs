//! PDF, HTML, XLSX and CSV, read back by other programs.

#[path = "../common/mod.rs"]
mod common;

mod agreement;
#[cfg(feature = "barcodes")]
mod barcodes;
mod block_trees;
mod charts;
mod cross_tabs;
mod csv_files;
mod documents;
mod examples;
mod html;
mod look;
mod pdf;
mod readers;
mod recorded;
mod reports;
mod resolved;
mod standards;
mod xlsx;
