//! Blocks, for documents: things side by side, boxes, places on the paper, labels, barcodes
//! and charts.
//!
//! A [`Block`] is written to as `out` is, so it holds whatever a handler can write, further blocks
//! and child reports included.
//!
//! ```
//! use report_core::{blocks::*, prelude::*};
//!
//! report!(
//!     struct Letter {},
//!     main_file = u32,
//!     page_width = 40,
//!     on_body = |out, at| {
//!         let mut row = out.row();
//!         row.block(Fill).text("Harbour Stores").bold();
//!         row.block(Fit).pair("Invoice", at.row);
//!     },
//! );
//!
//! assert_eq!(Letter.to_text([77])?, "Harbour Stores               Invoice  77\n");
//! # Ok::<(), report_core::Error>(())
//! ```
//!
//! Manual: `docs/reference/documents.md`.

#[cfg(feature = "barcodes")]
pub use crate::style::barcode::Barcode;
pub use crate::{
    band::blocks::{Block, Row},
    style::{
        Align,
        chart::Chart,
        labels::Labels,
        size::{
            Distance, VerticalAlign,
            Width::{self, Fill, Fit},
            mm, percent, pt,
        },
    },
};
