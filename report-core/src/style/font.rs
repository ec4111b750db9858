//! Users' typefaces.

use crate::error::{Error, ErrorKind, Result};
use std::{fmt, path::Path, sync::Arc};

/// A typeface for a [`Theme`](crate::Theme). Clones share the bytes.
///
/// Manual: `docs/reference/outputs.md`.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Font {
    /// Regular, bold, italic and bold italic. The first is always there.
    faces: [Option<FontSource>; 4],
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum FontSource {
    Installed(Arc<str>),
    File(FontBytes),
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct FontBytes(pub Arc<Vec<u8>>);

impl fmt::Debug for FontBytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bytes", self.0.len())
    }
}

impl Font {
    /// An installed family, with its bold and italic faces.
    ///
    /// PDF embeds it, and fails if it is not installed. HTML and XLSX name it.
    pub fn named(family: &str) -> Self {
        Self::regular(FontSource::Installed(family.into()))
    }

    /// A TrueType or OpenType file, which only PDF uses.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        super::load(path.as_ref(), Self::from_bytes)
    }

    /// The contents of such a file, as from `include_bytes!`.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self> {
        let bytes = bytes.into();
        if !matches!(bytes.first_chunk(), Some(b"\0\x01\0\0" | b"OTTO" | b"true" | b"ttcf")) {
            return Err(Error::new(ErrorKind::Usage, "not a TrueType or OpenType font"));
        }
        Ok(Self::regular(FontSource::File(FontBytes(Arc::new(bytes)))))
    }

    /// Uses `face` for bold text.
    pub fn bold(self, face: Font) -> Self {
        self.with(1, face)
    }

    /// Uses `face` for italic text.
    pub fn italic(self, face: Font) -> Self {
        self.with(2, face)
    }

    /// Uses `face` for text that is both bold and italic.
    pub fn bold_italic(self, face: Font) -> Self {
        self.with(3, face)
    }

    fn regular(source: FontSource) -> Self {
        Self { faces: [Some(source), None, None, None] }
    }

    fn with(mut self, slot: usize, face: Font) -> Self {
        [self.faces[slot], ..] = face.faces;
        self
    }

    /// The nearest face that was given.
    pub(crate) fn face(&self, bold: bool, italic: bool) -> Option<&FontSource> {
        let (bold, italic) = (usize::from(bold), usize::from(italic) * 2);
        [bold + italic, bold, italic, 0].into_iter().find_map(|slot| self.faces[slot].as_ref())
    }

    pub(crate) fn family(&self) -> Option<&str> {
        match self.face(false, false)? {
            FontSource::Installed(family) => Some(family),
            FontSource::File(_) => None,
        }
    }
}
