//! The cells of one sheet of an xls file.

use super::{
    super::{number_format::NumberStyle, spooling::MergedRegion, values},
    Globals,
    records::{Fields, XlsRecords},
};
use crate::{error::Result, source::file::raw::OwnedCell, value::Value};

const FORMULA: u16 = 0x0006;
const SHORT_NUMBERS: u16 = 0x00BD;
const RICH_TEXT: u16 = 0x00D6;
const MERGED: u16 = 0x00E5;
const SHARED_TEXT: u16 = 0x00FD;
const NUMBER: u16 = 0x0203;
const TEXT: u16 = 0x0204;
const FLAG_OR_ERROR: u16 = 0x0205;
/// The result of the formula before it.
const FORMULA_TEXT: u16 = 0x0207;
const SHORT_NUMBER: u16 = 0x027E;

/// A shared string is not copied until its turn, since a great many cells may share a long one.
pub(super) enum CellContent<'a> {
    Own(OwnedCell),
    Shared(&'a str),
}

impl CellContent<'_> {
    pub fn into_cell(self) -> OwnedCell {
        match self {
            Self::Own(cell) => cell,
            Self::Shared(text) => OwnedCell::text(text),
        }
    }
}

pub(super) struct SheetCells<'a> {
    /// In the order of their rows and columns, which need not be that of their records.
    pub filled: Vec<((u32, u32), CellContent<'a>)>,
    pub merged: Vec<MergedRegion>,
}

impl<'a> SheetCells<'a> {
    pub fn read(mut records: XlsRecords<'_>, globals: &'a Globals) -> Result<Self> {
        let (mut filled, mut merged, mut formula) = (Vec::new(), Vec::new(), None);
        while let Some((kind, mut fields)) = records.next()? {
            let fields = &mut fields;
            match kind {
                MERGED => {
                    for _ in 0..fields.u16()? {
                        let (row, last_row) = pair(fields)?;
                        merged.push(MergedRegion { first: (row, pair(fields)?.0), last_row });
                    }
                }
                SHORT_NUMBER | SHORT_NUMBERS => {
                    let (row, first) = pair(fields)?;
                    for column in (first..).take((fields.len() / 6).max(1)) {
                        let style = fields.u16()?;
                        let cell = globals.number(short_number(fields.u32()?), style);
                        filled.push(((row, column), CellContent::Own(cell)));
                    }
                }
                FORMULA_TEXT => {
                    let text = CellContent::Own(globals.text(fields)?);
                    filled.extend(formula.take().map(|place| (place, text)));
                }
                FORMULA | NUMBER | TEXT | RICH_TEXT | SHARED_TEXT | FLAG_OR_ERROR => {
                    let place = pair(fields)?;
                    if kind == FORMULA {
                        formula = Some(place);
                    }
                    filled.push((place, globals.content(kind, fields)?));
                }
                _ => {}
            }
        }
        // Of two records for one cell, the later holds.
        filled.reverse();
        filled.sort_by_key(|(place, _)| *place);
        filled.dedup_by_key(|(place, _)| *place);
        Ok(Self { filled, merged })
    }
}

impl Globals {
    fn content(&self, kind: u16, fields: &mut Fields<'_>) -> Result<CellContent<'_>> {
        let style = fields.u16()?;
        Ok(CellContent::Own(match kind {
            SHARED_TEXT => match self.strings.get(fields.u32()? as usize) {
                Some(text) => return Ok(CellContent::Shared(text)),
                None => OwnedCell::Unusable("a text that is missing from the file".into()),
            },
            TEXT | RICH_TEXT => self.text(fields)?,
            FLAG_OR_ERROR => match fields.bytes()? {
                [flag, 0] => OwnedCell::Value(Value::Bool(flag != 0)),
                [code, _] => error(code),
            },
            _ => match (kind, fields.bytes::<8>()?) {
                (FORMULA, [1, _, flag, .., 0xFF, 0xFF]) => OwnedCell::Value(Value::Bool(flag != 0)),
                (FORMULA, [2, _, code, .., 0xFF, 0xFF]) => error(code),
                (FORMULA, [.., 0xFF, 0xFF]) => OwnedCell::EMPTY,
                (_, bytes) => self.number(f64::from_le_bytes(bytes), style),
            },
        }))
    }

    fn number(&self, number: f64, style: u16) -> OwnedCell {
        let shown = self.styles.get(usize::from(style)).copied();
        values::number(number, shown.unwrap_or(NumberStyle::Number), self.epoch)
    }

    fn text(&self, fields: &mut Fields<'_>) -> Result<OwnedCell> {
        let count = fields.u16()?;
        fields.text(count.into(), self.text_storage).map(OwnedCell::text)
    }
}

fn pair(fields: &mut Fields<'_>) -> Result<(u32, u32)> {
    Ok((fields.u16()?.into(), fields.u16()?.into()))
}

/// The high 30 bits of an integer or of a float, and two flags.
fn short_number(bits: u32) -> f64 {
    const IN_HUNDREDTHS: u32 = 1;
    const IS_INTEGER: u32 = 2;
    let number = match bits & IS_INTEGER {
        0 => f64::from_bits(u64::from(bits >> 2) << 34),
        _ => (bits.cast_signed() >> 2).into(),
    };
    if bits & IN_HUNDREDTHS == 0 { number } else { number / 100.0 }
}

fn error(code: u8) -> OwnedCell {
    let name = match code {
        0x00 => "#NULL!",
        0x07 => "#DIV/0!",
        0x0F => "#VALUE!",
        0x17 => "#REF!",
        0x1D => "#NAME?",
        0x24 => "#NUM!",
        0x2A => "#N/A",
        _ => "an error",
    };
    OwnedCell::Unusable(name.into())
}
