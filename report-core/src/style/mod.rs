//! How a report looks: styles, themes, paper and images.

#![cfg_attr(
    not(all(feature = "pdf", feature = "html", feature = "xlsx")),
    allow(dead_code, reason = "each format uses a part")
)]

mod attributes;
#[cfg(feature = "barcodes")]
pub(crate) mod barcode;
pub(crate) mod chart;
mod font;
mod image;
pub(crate) mod labels;
mod page_setup;
mod paper;
pub(crate) mod properties;
pub(crate) mod size;
#[cfg(feature = "svg")]
pub(crate) mod svg;
mod theme;

pub use attributes::{Align, Color, Style};
pub use font::Font;
pub use image::Image;
pub(crate) use page_setup::{PageDivision, PageSetup};
pub use paper::{PageBreak, Paper};
pub use theme::Theme;
pub(crate) use theme::ThemeRole;

#[cfg(feature = "pdf")]
pub(crate) use font::FontSource;
#[cfg(any(feature = "pdf", feature = "html", feature = "xlsx"))]
pub(crate) use image::Encoding;
#[cfg(feature = "pdf")]
pub(crate) use image::Modules;
#[cfg(any(feature = "pdf", feature = "xlsx"))]
pub(crate) use image::Turn;
pub(crate) use paper::Orientation;

use crate::error::{Error, Result};
use std::{io::Read, path::Path};

/// Reads a font or an image. Any error names the file.
fn load<T>(path: &Path, from_bytes: impl FnOnce(Vec<u8>) -> Result<T>) -> Result<T> {
    let mut bytes = Vec::new();
    crate::plain_file::open(path)
        .and_then(|mut file| file.read_to_end(&mut bytes))
        .map_err(|error| Error::io(format_args!("read {}", path.display()), error))?;
    from_bytes(bytes).map_err(|error| error.about(path.display()))
}
