//! The sheet that a report is printed on.

use super::size::{MAX_POINTS, POINTS_PER_MM};
use crate::error::{Error, ErrorKind, Result};
use std::str::FromStr;

/// Paper size, orientation and margins. The default is A4 with margins of 15 mm.
///
/// Unless an orientation is chosen, the sheet is upright, and is turned for a wide report.
///
/// It parses from a size (`a3`, `a4`, `a5`, `letter`, `legal`, `tabloid`, `210x280mm`,
/// `8.5x12in`, `80mm-roll`), an orientation, or both, as in `letter-landscape`.
///
/// ```
/// # use report_core::Paper;
/// assert_eq!("letter-landscape".parse::<Paper>()?, Paper::LETTER.landscape());
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/outputs.md`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Paper {
    /// The short side and the long one, in points.
    sides: (f32, f32),
    pub(crate) orientation: Option<Orientation>,
    /// Top, right, bottom and left, in points.
    pub(crate) margins: [f32; 4],
    /// Whether each page is cut to the length of its content.
    pub(crate) is_roll: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Orientation {
    Portrait,
    Landscape,
}

/// How a page of text output ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PageBreak {
    /// The next one starts with a form feed.
    FormFeed,
    /// It is padded to its full height with blank lines.
    BlankLines,
    /// It does not: the report is one endless page.
    Never,
}

/// Each with the number by which spreadsheets know it.
const NAMED: [(&str, Paper, u8); 6] = [
    ("a3", Paper::A3, 8),
    ("a4", Paper::A4, 9),
    ("a5", Paper::A5, 11),
    ("letter", Paper::LETTER, 1),
    ("legal", Paper::LEGAL, 5),
    ("tabloid", Paper::TABLOID, 3),
];

impl Paper {
    /// 297 by 420 mm.
    pub const A3: Self = Self::upright(297.0, 420.0);
    /// 210 by 297 mm.
    pub const A4: Self = Self::upright(210.0, 297.0);
    /// 148 by 210 mm.
    pub const A5: Self = Self::upright(148.0, 210.0);
    /// 8.5 by 11 inches.
    pub const LETTER: Self = Self::upright(215.9, 279.4);
    /// 8.5 by 14 inches.
    pub const LEGAL: Self = Self::upright(215.9, 355.6);
    /// 11 by 17 inches.
    pub const TABLOID: Self = Self::upright(279.4, 431.8);

    const fn upright(short: f32, long: f32) -> Self {
        let sides = (short * POINTS_PER_MM, long * POINTS_PER_MM);
        Self { sides, orientation: None, margins: [15.0 * POINTS_PER_MM; 4], is_roll: false }
    }

    /// A sheet of this width and height in millimetres, which is never turned.
    pub const fn millimeters(width: f32, height: f32) -> Self {
        if width > height {
            Self::upright(height, width).landscape()
        } else {
            Self::upright(width, height).portrait()
        }
    }

    /// A till roll of this width in millimetres, with margins of 3 mm. Each page is as long as its
    /// content, up to the five metres that PDF allows.
    pub const fn roll(width: f32) -> Self {
        Self { sides: (width * POINTS_PER_MM, MAX_POINTS), is_roll: true, ..Self::A4 }
            .portrait()
            .margin(3.0)
    }

    /// Always upright. A wide report is set in smaller type.
    pub const fn portrait(self) -> Self {
        Self { orientation: Some(Orientation::Portrait), ..self }
    }

    /// Always on its side.
    pub const fn landscape(self) -> Self {
        Self { orientation: Some(Orientation::Landscape), ..self }
    }

    /// The same margin on every side, in millimetres.
    pub const fn margin(self, millimeters: f32) -> Self {
        Self { margins: [millimeters * POINTS_PER_MM; 4], ..self }
    }

    /// Each margin in millimetres.
    pub const fn margins(self, top: f32, right: f32, bottom: f32, left: f32) -> Self {
        const MM: f32 = POINTS_PER_MM;
        Self { margins: [top * MM, right * MM, bottom * MM, left * MM], ..self }
    }

    /// The width and the height in points.
    pub(crate) fn size(&self, orientation: Orientation) -> (f32, f32) {
        match orientation {
            Orientation::Portrait => self.sides,
            Orientation::Landscape => (self.sides.1, self.sides.0),
        }
    }

    /// The same inside the margins.
    pub(crate) fn printable(&self, orientation: Orientation) -> (f32, f32) {
        let ((width, height), [top, right, bottom, left]) = (self.size(orientation), self.margins);
        (width - left - right, height - top - bottom)
    }

    /// The orientation for a report that is `width` points wide. Type may shrink by a fifth
    /// before the sheet is turned.
    pub(crate) fn orientation_for(&self, width: f32) -> Orientation {
        let upright = self.printable(Orientation::Portrait).0;
        let can_turn = self.printable(Orientation::Landscape).1 >= Self::LEAST_ROOM;
        let turn = width * 0.8 > upright && can_turn;
        self.orientation.unwrap_or(if turn {
            Orientation::Landscape
        } else {
            Orientation::Portrait
        })
    }

    const LEAST_ROOM: f32 = 20.0 * POINTS_PER_MM;

    pub(crate) fn check(&self) -> Result<()> {
        let (width, height) = self.printable(self.orientation.unwrap_or(Orientation::Portrait));
        let fault =
            if ![self.sides.0, self.sides.1].iter().all(|side| (1.0..=MAX_POINTS).contains(side)) {
                "each side of the paper must be between 1 and 5,080 mm"
            } else if !self.margins.iter().all(|margin| *margin >= 0.0) {
                "a margin must be zero or more"
            } else if width.min(height) < Self::LEAST_ROOM {
                "the paper leaves less than 20 mm between its margins"
            } else {
                return Ok(());
            };
        Err(Error::new(ErrorKind::Usage, fault))
    }

    pub(crate) fn spreadsheet_code(&self) -> Option<u8> {
        NAMED.iter().find(|(_, paper, _)| paper.sides == self.sides).map(|(.., code)| *code)
    }

    fn of_size(size: &str) -> Option<Self> {
        if let Some((_, paper, _)) = NAMED.iter().find(|(name, ..)| *name == size) {
            return Some(*paper);
        }
        if let Some(width) = size.strip_suffix("mm-roll") {
            return width.parse().ok().map(Self::roll);
        }
        let inches = || Some((size.strip_suffix("in")?, 25.4));
        let (sides, unit) = size.strip_suffix("mm").map(|sides| (sides, 1.0)).or_else(inches)?;
        let (width, height) = sides.split_once('x')?;
        Some(Self::millimeters(
            width.parse::<f32>().ok()? * unit,
            height.parse::<f32>().ok()? * unit,
        ))
    }
}

impl Default for Paper {
    fn default() -> Self {
        Self::A4
    }
}

impl FromStr for Paper {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.trim().to_ascii_lowercase();
        let before = |orientation| match lower.strip_suffix(orientation)? {
            "" => Some(Self::default()),
            size => Self::of_size(size.strip_suffix(['-', ' '])?),
        };
        let paper = Self::of_size(&lower)
            .or_else(|| before("portrait").map(Self::portrait))
            .or_else(|| before("landscape").map(Self::landscape));
        let Some(paper) = paper else {
            let message = format!(
                "`{text}` is no paper size; write a3, a4, a5, letter, legal, tabloid or a size \
                 such as 210x280mm, and perhaps -portrait or -landscape after it"
            );
            return Err(Error::new(ErrorKind::Usage, message));
        };
        paper.check().map(|()| paper)
    }
}
