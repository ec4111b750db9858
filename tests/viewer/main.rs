//! The viewer: as a program, as a router, and in a browser.

#![cfg(feature = "viewer")]

mod browser;
#[path = "../common/mod.rs"]
mod common;
mod designing;
mod http;
mod program;
mod router;
mod runs;
mod support;
mod webdriver;
