//! Barcodes: checking their data, and encoding it as dark and light modules.

use super::{
    image::{Image, Modules},
    size::{Distance, mm},
};
use rxing::{BarcodeFormat, EncodeHints, MultiFormatWriter, Writer};
use std::fmt::Display;

/// A barcode, for [`Out::barcode`](crate::Out::barcode). Needs the feature `barcodes`.
///
/// It is drawn as vectors, with its quiet zone. Data that it cannot hold stops the run, with an
/// error that names the row.
///
/// ```
/// use report_core::{blocks::*, prelude::*};
///
/// report!(
///     struct Tags {},
///     main_file = u64,
///     on_body = |out, at| out.barcode(&Barcode::ean13(at.row).height(mm(12.0))),
/// );
///
/// // Text output has the data, with its check digit.
/// assert_eq!(Tags.to_text([200123456789])?, "2001234567893\n");
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/documents.md`.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Barcode {
    symbology: Symbology,
    data: String,
    width: Option<Distance>,
    height: Option<Distance>,
    has_caption: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Symbology {
    Qr,
    Code128,
    Code39,
    Ean13,
    Itf,
    DataMatrix,
    Pdf417,
}

/// A barcode that is ready to print.
pub(crate) struct Encoded {
    pub image: Image,
    /// With any check digit that was added.
    pub data: String,
    /// Whether the data is printed under the bars.
    pub has_caption: bool,
}

macro_rules! constructors {
    ($($(#[$doc:meta])* $name:ident $symbology:ident,)+) => {$(
        $(#[$doc])*
        pub fn $name(data: impl Display) -> Self {
            let (symbology, data) = (Symbology::$symbology, data.to_string());
            Self { symbology, data, width: None, height: None, has_caption: true }
        }
    )+};
}

impl Barcode {
    constructors! {
        /// A QR code of any text, with the error correction M that payment codes ask for.
        qr Qr,
        /// Code 128, of up to 80 ASCII characters.
        code128 Code128,
        /// Code 39, of up to 80 capitals, digits, blanks and `-.$/+%`.
        code39 Code39,
        /// EAN-13, of twelve digits, to which the check digit is added, or of all thirteen.
        ean13 Ean13,
        /// Interleaved 2 of 5, of an even number of digits. An odd number gets a check digit, as
        /// in ITF-14.
        itf Itf,
        /// A square Data Matrix of any text.
        data_matrix DataMatrix,
        /// PDF417, of any text.
        pdf417 Pdf417,
    }

    /// The printed width, with the quiet zone. Left out, a module is 0.33 mm, or 0.5 mm in a square code.
    pub fn width(self, width: Distance) -> Self {
        Self { width: Some(width), ..self }
    }

    /// The height of the bars, which is 15 mm unless set. Other codes keep their shape, and have
    /// this height if no width is set.
    pub fn height(self, height: Distance) -> Self {
        Self { height: Some(height), ..self }
    }

    /// Leaves out the data that is printed under bars.
    pub fn without_caption(self) -> Self {
        Self { has_caption: false, ..self }
    }

    /// The error says what is wrong with the data.
    pub(crate) fn encode(&self) -> Result<Encoded, String> {
        let name = self.symbology.name();
        let refusal = |fault: String| format!("{name} cannot hold `{:.60}`: {fault}", self.data);
        let data = self.checked_data().map_err(refusal)?;
        let modules = self.modules(&data).map_err(refusal)?;
        let (columns, rows) = (modules.columns as f32, modules.rows as f32);
        let is_bars = modules.rows == 1;
        let module = match (self.width, self.height) {
            (Some(width), _) => width.0 / columns,
            (None, Some(height)) if !is_bars => height.0 / rows,
            _ if matches!(self.symbology, Symbology::Qr | Symbology::DataMatrix) => mm(0.5).0,
            _ => mm(0.33).0,
        };
        // Office printers cannot draw finer than this.
        if module < mm(0.1).0 {
            return Err(refusal(format!(
                "it needs a width of at least {:.0} mm",
                (columns * 0.1).ceil()
            )));
        }
        let height =
            if is_bars { self.height.unwrap_or(mm(15.0)).0.max(1.0) } else { module * rows };
        let image =
            Image::of_modules(modules, (module * columns, height), &format!("{name}: {data}"));
        Ok(Encoded { image, data, has_caption: self.has_caption && is_bars })
    }

    fn checked_data(&self) -> Result<String, String> {
        let data = self.data.as_str();
        let only =
            |is_allowed: fn(char) -> bool, what: &str| match data.chars().find(|c| !is_allowed(*c))
            {
                Some(c) => Err(format!("it has `{}`, and the code takes {what}", c.escape_debug())),
                None if data.len() > 80 => {
                    Err(format!("it has {} characters, and the code takes 80", data.len()))
                }
                None => Ok(()),
            };
        let with_check_digit = |digits: &str| {
            let weighted = digits.bytes().rev().zip([3, 1].into_iter().cycle());
            let sum: u32 = weighted.map(|(digit, weight)| u32::from(digit - b'0') * weight).sum();
            format!("{digits}{}", (10 - sum % 10) % 10)
        };
        match self.symbology {
            _ if data.is_empty() => return Err("there is no data".into()),
            // No code holds more, and the encoders are slow to find that out.
            _ if data.len() > 7089 => return Err("it is too long".into()),
            Symbology::Code128 => only(|c| c.is_ascii(), "ASCII")?,
            Symbology::Code39 => {
                let is_allowed =
                    |c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || " -.$/+%".contains(c);
                only(is_allowed, "capitals, digits, blanks and -.$/+%")?;
            }
            Symbology::Ean13 => {
                only(|c| c.is_ascii_digit(), "digits")?;
                let whole = data.get(..12).filter(|_| data.len() <= 13).map(with_check_digit);
                return match whole {
                    Some(whole) if whole.starts_with(data) => Ok(whole),
                    Some(whole) => Err(format!("its check digit should be {}", &whole[12..])),
                    None => {
                        Err(format!("it has {} digits, and the code takes 12 or 13", data.len()))
                    }
                };
            }
            Symbology::Itf => {
                only(|c| c.is_ascii_digit(), "digits")?;
                if data.len() % 2 == 1 {
                    return Ok(with_check_digit(data));
                }
            }
            Symbology::Qr | Symbology::DataMatrix | Symbology::Pdf417 => {}
        }
        Ok(data.into())
    }

    fn modules(&self, data: &str) -> Result<Modules, String> {
        let mut hints = EncodeHints { Margin: Some("0".into()), ..EncodeHints::default() };
        if !data.is_ascii() {
            hints.CharacterSet = Some("UTF-8".into());
        }
        // The quiet zone that each code's standard asks for, in modules.
        let (format, quiet) = match self.symbology {
            Symbology::Qr => {
                hints.ErrorCorrection = Some("M".into());
                (BarcodeFormat::QR_CODE, 4)
            }
            Symbology::Code128 => (BarcodeFormat::CODE_128, 10),
            Symbology::Code39 => (BarcodeFormat::CODE_39, 10),
            Symbology::Ean13 => (BarcodeFormat::EAN_13, 11),
            Symbology::Itf => (BarcodeFormat::ITF, 10),
            Symbology::DataMatrix => {
                hints.DataMatrixCompact = Some(!data.is_ascii());
                hints.DataMatrixShape =
                    Some(rxing::datamatrix::encoder::SymbolShapeHint::FORCE_SQUARE);
                (BarcodeFormat::DATA_MATRIX, 2)
            }
            Symbology::Pdf417 => (BarcodeFormat::PDF_417, 2),
        };
        // A fault in the encoder must not end the program.
        let encode = || MultiFormatWriter.encode_with_hints(data, &format, 0, 0, &hints);
        let encoded = std::panic::catch_unwind(std::panic::AssertUnwindSafe(encode));
        let bits = encoded.ok().and_then(Result::ok).ok_or("it is too long")?;
        let quiet_down = if bits.height() == 1 { 0 } else { quiet };
        let (columns, rows) = (bits.width() + 2 * quiet, bits.height() + 2 * quiet_down);
        let is_dark = |(row, column): (u32, u32)| {
            let (x, y) = (column.wrapping_sub(quiet), row.wrapping_sub(quiet_down));
            x < bits.width() && y < bits.height() && bits.get(x, y)
        };
        let dark = itertools::iproduct!(0..rows, 0..columns).map(is_dark).collect();
        Ok(Modules { columns: columns as usize, rows: rows as usize, dark })
    }
}

impl Symbology {
    fn name(self) -> &'static str {
        match self {
            Self::Qr => "QR code",
            Self::Code128 => "Code 128",
            Self::Code39 => "Code 39",
            Self::Ean13 => "EAN-13",
            Self::Itf => "ITF",
            Self::DataMatrix => "Data Matrix",
            Self::Pdf417 => "PDF417",
        }
    }
}
