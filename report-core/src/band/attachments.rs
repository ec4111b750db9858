//! Files that a handler attaches. They travel in its band, and so reach the document that it is in.

use super::Out;
use crate::{
    error::{Error, ErrorKind, Result},
    spool::{Decoder, Encoder, Spooled, spooled_enums},
};
use std::sync::Arc;

#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "pdf"), allow(dead_code))]
pub(crate) struct Attachment {
    pub name: String,
    pub bytes: Arc<[u8]>,
    /// If it is the document's invoice as data.
    pub profile: Option<InvoiceProfile>,
}

/// How much a Factur-X invoice says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InvoiceProfile {
    Minimum,
    BasicWithoutLines,
    Basic,
    En16931,
    Extended,
    XRechnung,
}

impl Out<'_> {
    /// Attaches a file to the PDF that is being written. In a burst, that is its group's.
    ///
    /// The name has no folder, and its extension tells the file's type. Other formats warn.
    pub fn attach(&mut self, name: &str, bytes: impl AsRef<[u8]>) {
        let is_plain = !name.trim_matches([' ', '.']).is_empty()
            && name.len() <= 255
            && !name.contains(|c: char| c.is_control() || "/\\:".contains(c));
        self.add_attachment(match is_plain {
            true => Ok(Attachment { name: name.into(), bytes: bytes.as_ref().into(), profile: None }),
            false => Err(Error::usage(format!("an attachment cannot be named {name:.80?}; give a file's name of up to 255 bytes, with no folder"))),
        });
    }

    /// Attaches a Factur-X or ZUGFeRD 2 invoice, whose XML tells its profile. That makes the PDF
    /// conform to PDF/A-3, as the standard asks. The XML is not checked further.
    pub fn attach_factur_x(&mut self, xml: impl AsRef<[u8]>) {
        let attachment = InvoiceProfile::of(xml.as_ref()).map(|profile| {
            let name =
                if profile == InvoiceProfile::XRechnung { "xrechnung.xml" } else { "factur-x.xml" };
            Attachment { name: name.into(), bytes: xml.as_ref().into(), profile: Some(profile) }
        });
        self.add_attachment(attachment);
    }

    fn add_attachment(&mut self, attachment: Result<Attachment>) {
        match attachment {
            Ok(_) if self.is_page_section() => {
                self.context.defer_error(Error::usage("a page section may run many times, so it cannot attach a file; do that in a header or a total"));
            }
            Ok(attachment) => {
                self.band.attachments.push(attachment);
                self.band.has_blocks = true;
            }
            Err(error) => self.context.defer_error(error),
        }
    }
}

impl InvoiceProfile {
    /// From the identifier of the guideline that the invoice follows.
    fn of(xml: &[u8]) -> Result<Self> {
        let refusal =
            |fault: &str| Error::new(ErrorKind::Input, format!("the Factur-X XML {fault}"));
        let xml = str::from_utf8(xml).map_err(|_| refusal("is not UTF-8"))?;
        let mut stretches = xml.split("<!--");
        let xml: String = stretches
            .next()
            .into_iter()
            .chain(stretches.filter_map(|rest| Some(rest.split_once("-->")?.1)))
            .collect();
        let guideline = xml
            .split("GuidelineSpecifiedDocumentContextParameter")
            .nth(1)
            .filter(|_| xml.contains("CrossIndustryInvoice"));
        let guideline = guideline.ok_or_else(|| {
            refusal(
                "is no `CrossIndustryInvoice` with a `GuidelineSpecifiedDocumentContextParameter`",
            )
        })?;
        // The longer identifiers start with that of EN 16931.
        let words = [
            ("xrechnung", Self::XRechnung),
            (":extended", Self::Extended),
            (":minimum", Self::Minimum),
            (":basicwl", Self::BasicWithoutLines),
            (":basic", Self::Basic),
            ("urn:cen.eu:en16931", Self::En16931),
        ];
        let found = words.into_iter().find(|(word, _)| guideline.contains(word));
        found.map(|(_, profile)| profile).ok_or_else(|| {
            refusal(
                "names a guideline that is none of its profiles, such as urn:cen.eu:en16931:2017",
            )
        })
    }
}

spooled_enums! {
    InvoiceProfile { 0 Minimum, 1 BasicWithoutLines, 2 Basic, 3 En16931, 4 Extended, 5 XRechnung }
}

impl Spooled for Attachment {
    fn put(&self, encoder: &mut Encoder<'_>) {
        self.name.put(encoder);
        encoder.bytes(&self.bytes);
        self.profile.put(encoder);
    }

    fn get(decoder: &mut Decoder<'_>) -> Result<Self> {
        Ok(Self {
            name: String::get(decoder)?,
            bytes: decoder.bytes()?.into(),
            profile: Option::get(decoder)?,
        })
    }
}
