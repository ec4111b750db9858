//! Images and barcodes. Each has cells to itself, so that it covers no text.

use super::{
    Xlsx,
    package::{Anchor, CellFormat},
};
use crate::{
    band::StoredImage,
    error::Result,
    resolve::ResolvedLine,
    style::{Align, Encoding, Image, Style, Turn},
    text,
};
use std::{borrow::Cow, collections::btree_map::Entry};

impl Xlsx {
    pub(super) fn write_image(
        &mut self,
        image: &StoredImage,
        line: &ResolvedLine<'_>,
    ) -> Result<()> {
        self.start_row(line.catalog)?;
        if self.insert_image(image, line)? {
            self.book.sheet.rows.height = Some(f64::from(image.height) + 4.0);
        }
        self.book.end_row()
    }

    /// Puts the image's corner in the row in hand. Returns whether it is drawn.
    pub(super) fn insert_image(
        &mut self,
        &StoredImage { id, width, height }: &StoredImage,
        line: &ResolvedLine<'_>,
    ) -> Result<bool> {
        let (image, column) =
            (line.catalog.images.get(id)?, self.columns.across(line).start as u16);
        let description = &text::printable(image.alternative_text());
        let file = match self.images.entry(id) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(slot) => match pixels(&image) {
                Some(bytes) => *slot.insert(self.book.package.add_image(&bytes)?),
                None => {
                    self.losses.svg_images = true;
                    let look =
                        CellFormat { style: Style::new().bold(), align: Align::Left, wraps: false };
                    self.write_text(column, description, look);
                    return Ok(false);
                }
            },
        };
        self.losses.turned_images |= image.turn() != Turn::default();
        let width = if image.turn().swaps_axes { height * height / width } else { width };
        let anchor = Anchor { column, width: width.into(), height: height.into(), description };
        self.book.package.show_image(file, &mut self.book.sheet, &anchor).map(|()| true)
    }
}

/// The image as a PNG or a JPEG, if it can be one.
fn pixels(image: &Image) -> Option<Cow<'_, [u8]>> {
    match image.encoding() {
        Encoding::Png | Encoding::Jpeg => Some(image.bytes().into()),
        #[cfg(feature = "barcodes")]
        Encoding::Modules(_) => barcode_png(&image.modules()?).map(Cow::Owned),
        _ => None,
    }
}

/// Each module is several pixels, so that its edges stay sharp when the image is scaled.
#[cfg(feature = "barcodes")]
fn barcode_png(modules: &crate::style::Modules) -> Option<Vec<u8>> {
    use std::iter::repeat_n;
    const PIXELS: usize = 8;
    let row = |row: &[bool]| {
        row.iter().map(|is_dark| if *is_dark { 0 } else { 0xff }).collect::<Vec<u8>>()
    };
    let rows =
        modules.dark.chunks(modules.columns).flat_map(|modules| repeat_n(row(modules), PIXELS));
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(
        &mut file,
        (modules.columns * PIXELS) as u32,
        (modules.rows * PIXELS) as u32,
    );
    encoder.set_depth(png::BitDepth::One);
    encoder.write_header().ok()?.write_image_data(&rows.flatten().collect::<Vec<_>>()).ok()?;
    Some(file)
}
