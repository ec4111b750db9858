//! Logos.

use crate::error::{Error, ErrorKind, Result};
use std::{fmt, io::Cursor, path::Path, sync::Arc};

/// A PNG or JPEG image with its printed height. Clones share the bytes.
#[derive(Clone, PartialEq)]
#[must_use]
pub struct Image {
    /// `Arc` compares the pointers first, as its content is `Eq`.
    file: Arc<File>,
    height: f32,
    description: Arc<str>,
}

#[derive(PartialEq, Eq)]
struct File {
    encoding: Encoding,
    /// The width and the height as stored.
    pixels: (usize, usize),
    turn: Turn,
    bytes: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Png,
    Jpeg,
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
    /// Reads a PNG or JPEG file. It is printed 36 points high, which is half an inch.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        super::load(path.as_ref(), Self::from_bytes)
    }

    /// The contents of such a file, as from `include_bytes!`.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self> {
        let bytes = bytes.into();
        let encoding = match imagesize::image_type(&bytes) {
            Ok(imagesize::ImageType::Png) => Encoding::Png,
            Ok(imagesize::ImageType::Jpeg) => Encoding::Jpeg,
            _ => return Err(Error::new(ErrorKind::Usage, "not a PNG or JPEG image")),
        };
        let size = imagesize::blob_size(&bytes).ok();
        let Some(size) = size.filter(|size| size.width > 0 && size.height > 0) else {
            return Err(Error::new(ErrorKind::Usage, "the image is damaged: it states no size"));
        };
        let file = Arc::new(File {
            encoding,
            pixels: (size.width, size.height),
            turn: Turn::of(&bytes),
            bytes,
        });
        Ok(Self { file, height: 36.0, description: "".into() })
    }

    /// The printed height in points, from 1 to 400. The width follows from it.
    pub fn height(self, points: f32) -> Self {
        if points.is_nan() { self } else { Self { height: points.clamp(1.0, 400.0), ..self } }
    }

    /// What a screen reader says for the image in HTML and XLSX.
    pub fn description(self, text: &str) -> Self {
        Self { description: text.into(), ..self }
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

    /// The printed width and height, once it is upright.
    pub(crate) fn points(&self) -> (f32, f32) {
        let (width, height) = self.file.pixels;
        let (width, height) =
            if self.turn().swaps_axes { (height, width) } else { (width, height) };
        (self.height * width as f32 / height as f32, self.height)
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Image")
            .field("encoding", &self.file.encoding)
            .field("pixels", &self.file.pixels)
            .field("height", &self.height)
            .finish_non_exhaustive()
    }
}
