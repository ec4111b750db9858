//! Images: logos, photos, and the drawing of a barcode.

use crate::{
    error::{Error, ErrorKind, Result},
    spool::{Decoder, Encoder, Spooled, spooled_enums, spooled_structs},
};
use std::{fmt, io::Cursor, path::Path, sync::Arc};

/// A PNG, JPEG or SVG image with its printed size. Clones share the bytes.
///
/// ```
/// # use report_core::{Image, prelude::*};
/// # let folder = tempfile::tempdir()?;
/// # std::env::set_current_dir(&folder)?;
/// report!(
///     struct Letter {
///         logo: Image,
///     },
///     main_file = u32,
///     on_report_header = |out, _| out.image(&self.logo),
/// );
///
/// # #[cfg(all(feature = "svg", feature = "html"))] {
/// # std::fs::write("logo.svg", r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><circle r="1"/></svg>"#)?;
/// let logo = Image::open("logo.svg")?.height(28.0).description("Our logo");
/// Letter { logo }.save([1], "letter.html")?;
/// assert!(std::fs::read_to_string("letter.html")?.contains("Our logo"));
/// # }
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/documents.md`.
#[derive(Clone, PartialEq)]
#[must_use]
pub struct Image {
    /// `Arc` compares the pointers first, as its content is `Eq`.
    file: Arc<File>,
    /// The printed width and height once it is upright, in points.
    size: (f32, f32),
    description: Arc<str>,
}

#[derive(PartialEq, Eq)]
struct File {
    encoding: Encoding,
    turn: Turn,
    bytes: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Png,
    Jpeg,
    Svg,
    /// A barcode, with a byte for each module and this many of them in a row.
    Modules(usize),
}

/// The dark and light cells of a barcode, row by row.
pub(crate) struct Modules {
    pub columns: usize,
    pub rows: usize,
    pub dark: Vec<bool>,
}

impl Modules {
    /// The dark rectangles: column, row, width and height. Equal rows share theirs.
    pub fn bars(&self) -> Vec<[usize; 4]> {
        let rows: Vec<_> = self.dark.chunks(self.columns).collect();
        let (mut bars, mut row) = (Vec::new(), 0);
        for equal in rows.chunk_by(|a, b| a == b) {
            let mut column = 0;
            for run in equal[0].chunk_by(|a, b| a == b) {
                bars.extend(run[0].then_some([column, row, run.len(), equal.len()]));
                column += run.len();
            }
            row += equal.len();
        }
        bars
    }
}

/// How stored pixels are put upright, as a camera notes in the file: first the rows and columns
/// change places, and then the result is mirrored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Turn {
    pub swaps_axes: bool,
    pub mirrors_across: bool,
    pub mirrors_down: bool,
}

impl Turn {
    fn of(bytes: &[u8]) -> Self {
        let mut reader = exif::Reader::new();
        let read = reader.continue_on_error(true).read_from_container(&mut Cursor::new(bytes));
        let notes = read.or_else(|error| error.distill_partial_result(drop)).ok();
        let orientation = notes.and_then(|notes| {
            notes.get_field(exif::Tag::Orientation, exif::In::PRIMARY)?.value.get_uint(0)
        });
        Self {
            swaps_axes: matches!(orientation, Some(5..=8)),
            mirrors_across: matches!(orientation, Some(2 | 3 | 6 | 7)),
            mirrors_down: matches!(orientation, Some(3 | 4 | 7 | 8)),
        }
    }
}

impl Image {
    /// Reads a PNG or JPEG file, or with the `svg` feature an SVG file. It is printed 36 points
    /// high, which is half an inch.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        super::load(path.as_ref(), Self::from_bytes)
    }

    /// The contents of such a file, as from `include_bytes!` or from a row.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self> {
        let bytes = bytes.into();
        let (encoding, (width, height)) = match imagesize::image_type(&bytes) {
            Ok(imagesize::ImageType::Png) => (Encoding::Png, pixels(&bytes)?),
            Ok(imagesize::ImageType::Jpeg) => (Encoding::Jpeg, pixels(&bytes)?),
            _ if memchr::memmem::find(&bytes, b"<svg").is_some() => {
                (Encoding::Svg, svg_size(&bytes)?)
            }
            _ => return Err(Error::new(ErrorKind::Usage, "not a PNG, JPEG or SVG image")),
        };
        let turn = Turn::of(&bytes);
        let size = if turn.swaps_axes { (height, width) } else { (width, height) };
        Ok(Self { file: Arc::new(File { encoding, turn, bytes }), size, description: "".into() }
            .height(36.0))
    }

    /// The printed height in points, from 1 to 400. The width follows from it.
    pub fn height(self, points: f32) -> Self {
        let height = if points.is_nan() { self.size.1 } else { points.clamp(1.0, 400.0) };
        Self { size: (height * self.size.0 / self.size.1, height), ..self }
    }

    /// What a screen reader says for the image. A PDF/UA file needs one.
    pub fn description(self, text: &str) -> Self {
        Self { description: text.into(), ..self }
    }

    #[cfg(feature = "barcodes")]
    pub(super) fn of_modules(modules: Modules, size: (f32, f32), description: &str) -> Self {
        let bytes = modules.dark.into_iter().map(u8::from).collect();
        let file =
            File { encoding: Encoding::Modules(modules.columns), turn: Turn::default(), bytes };
        Self { file: Arc::new(file), size, description: description.into() }
    }

    pub(crate) fn modules(&self) -> Option<Modules> {
        let Encoding::Modules(columns @ 1..) = self.file.encoding else { return None };
        let dark = self.file.bytes.iter().map(|module| *module != 0).collect();
        Some(Modules { columns, rows: self.file.bytes.len() / columns, dark })
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.file.bytes
    }

    pub(crate) fn encoding(&self) -> Encoding {
        self.file.encoding
    }

    pub(crate) fn alternative_text(&self) -> &str {
        &self.description
    }

    pub(crate) fn turn(&self) -> Turn {
        self.file.turn
    }

    pub(crate) fn points(&self) -> (f32, f32) {
        self.size
    }

    /// Whether the two differ in their printed size at most.
    pub(crate) fn has_content_of(&self, other: &Self) -> bool {
        self.description == other.description && self.file == other.file
    }
}

fn pixels(bytes: &[u8]) -> Result<(f32, f32)> {
    let size = imagesize::blob_size(bytes).ok().filter(|size| size.width > 0 && size.height > 0);
    let size = size
        .ok_or_else(|| Error::new(ErrorKind::Usage, "the image is damaged: it states no size"))?;
    Ok((size.width as f32, size.height as f32))
}

#[cfg(feature = "svg")]
fn svg_size(bytes: &[u8]) -> Result<(f32, f32)> {
    super::svg::parse(bytes).map(|tree| (tree.size().width(), tree.size().height()))
}

#[cfg(not(feature = "svg"))]
fn svg_size(_: &[u8]) -> Result<(f32, f32)> {
    Err(Error::new(ErrorKind::Usage, "an SVG image needs the `svg` feature of report-core"))
}

spooled_structs! {
    Turn { swaps_axes, mirrors_across, mirrors_down }
}

spooled_enums! {
    Encoding { 0 Png, 1 Jpeg, 2 Svg, 3 Modules(columns) }
}

impl Spooled for Image {
    fn put(&self, encoder: &mut Encoder<'_>) {
        self.file.encoding.put(encoder);
        self.file.turn.put(encoder);
        encoder.bytes(&self.file.bytes);
        self.size.0.put(encoder);
        self.size.1.put(encoder);
        encoder.bytes(self.description.as_bytes());
    }

    fn get(decoder: &mut Decoder<'_>) -> Result<Self> {
        let file = File {
            encoding: Encoding::get(decoder)?,
            turn: Turn::get(decoder)?,
            bytes: decoder.bytes()?.into(),
        };
        let size = (f32::get(decoder)?, f32::get(decoder)?);
        Ok(Self { file: Arc::new(file), size, description: decoder.text()?.into() })
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Image")
            .field("encoding", &self.file.encoding)
            .field("size", &self.size)
            .finish_non_exhaustive()
    }
}
