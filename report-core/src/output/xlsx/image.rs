//! Images and barcodes. Each has cells to itself, so that it covers no text.

use super::{Xlsx, book::OrFailure, formats::CellFormat};
use crate::{
    band::StoredImage,
    error::Result,
    resolve::ResolvedLine,
    style::{Align, Encoding, Image, Style, Turn},
    text,
};
use std::borrow::Cow;

/// The workbook keeps its images in memory until it is saved.
const MAX_IMAGE_BYTES: usize = 64 << 20;

impl Xlsx {
    pub(super) fn write_image(
        &mut self,
        image: &StoredImage,
        line: &ResolvedLine<'_>,
    ) -> Result<()> {
        self.start_row(line.catalog)?;
        if self.insert_image(image, line)? {
            self.set_height(f64::from(image.height) + 4.0)?;
        }
        self.book.at.row += 1;
        Ok(())
    }

    /// Puts the image's corner in the row in hand. Returns whether it is drawn.
    pub(super) fn insert_image(
        &mut self,
        &StoredImage { id, width, height }: &StoredImage,
        line: &ResolvedLine<'_>,
    ) -> Result<bool> {
        let (image, row) = (line.catalog.images.get(id)?, self.book.at.row);
        let (description, column) =
            (text::printable(image.alternative_text()), self.columns.across(line).start as u16);
        let bytes = pixels(&image);
        self.image_bytes += bytes.as_ref().map_or(0, |bytes| bytes.len());
        match bytes {
            Some(bytes)
                if self.book.allows_row_formatting() && self.image_bytes <= MAX_IMAGE_BYTES =>
            {
                self.losses.turned_images |= image.turn() != Turn::default();
                let width = if image.turn().swaps_axes { height * height / width } else { width };
                let picture = rust_xlsxwriter::Image::new_from_buffer(&bytes).or_failure()?;
                let picture =
                    picture.set_scale_to_size(width * 4.0 / 3.0, height * 4.0 / 3.0, false);
                // On the row's very edge, it would leave a sliver on the printed page before.
                self.book
                    .sheet()?
                    .insert_image_with_offset(row, column, &picture.set_alt_text(description), 0, 2)
                    .or_failure()?;
                return Ok(true);
            }
            Some(_) => self.losses.images = true,
            None => {
                self.losses.svg_images = true;
                self.write_text(
                    column,
                    &description,
                    CellFormat { style: Style::new().bold(), align: Align::Left, wraps: false },
                )?;
            }
        }
        Ok(false)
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
