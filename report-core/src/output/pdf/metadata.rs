//! What the file says about itself: in its information dictionary, and, where it claims a standard,
//! again as XMP.

use super::file::File;
use crate::{
    band::InvoiceProfile,
    error::{Error, Result},
    style::properties::Properties,
    text::printable,
};
use jiff::civil::DateTime;
use pdf_writer::{Date, Name, Ref, TextStr, writers};
use std::io::Write;
use xmp_writer::{CustomNamespace, Namespace, XmpWriter};

const PRODUCER: &str = "report-core";
/// The sRGB profile that Little CMS builds, which has no copyright.
const SRGB: &[u8] = include_bytes!("srgb.icc");

/// All texts are printable, one line each, and not empty.
pub(super) struct Metadata {
    title: Option<String>,
    pub properties: Properties,
}

impl Metadata {
    pub fn new(title: &str, properties: &Properties) -> Result<Self> {
        // PDF/A allows a string 32,767 bytes, and a character may take four.
        let clean = |text: &str| {
            Some(printable(text).replace('\n', " ").trim().chars().take(8000).collect::<String>())
                .filter(|text| !text.is_empty())
        };
        if properties.date.is_some_and(|date| date.year() < 1) {
            return Err(Error::usage("a PDF's date must be in the year 1 or later"));
        }
        let [author, subject, keywords] =
            [&properties.author, &properties.subject, &properties.keywords]
                .map(|text| text.as_deref().and_then(clean));
        Ok(Self {
            title: clean(title),
            properties: Properties { author, subject, keywords, ..properties.clone() },
        })
    }

    pub fn has_title(&self) -> bool {
        self.title.is_some()
    }

    pub fn write_info(&self, file: &mut File, out: &mut dyn Write) -> Result<Ref> {
        let Properties { author, subject, keywords, date, .. } = &self.properties;
        file.add(out, |chunk, id| {
            let mut info = chunk.indirect(id).start::<writers::DocumentInfo<'_>>();
            for (key, text) in [
                ("Title", &self.title),
                ("Author", author),
                ("Subject", subject),
                ("Keywords", keywords),
            ] {
                text.iter().for_each(|text| _ = info.pair(Name(key.as_bytes()), TextStr(text)));
            }
            info.producer(TextStr(PRODUCER));
            date.iter().for_each(|date| {
                _ = info.creation_date(pdf_date(*date)).modified_date(pdf_date(*date))
            });
        })
    }

    /// `invoice` has the name of its attachment.
    pub fn write_xmp(
        &self,
        invoice: Option<&(String, InvoiceProfile)>,
        file: &mut File,
        out: &mut dyn Write,
    ) -> Result<Ref> {
        let Properties { pdf_a, pdf_ua, author, subject, keywords, date } = &self.properties;
        let mut xmp = XmpWriter::new();
        xmp.producer(PRODUCER);
        self.title.iter().for_each(|title| _ = xmp.title([(None, title.as_str())]));
        author.iter().for_each(|author| _ = xmp.creator([author.as_str()]));
        subject.iter().for_each(|subject| _ = xmp.description([(None, subject.as_str())]));
        keywords.iter().for_each(|keywords| _ = xmp.pdf_keywords(keywords));
        date.iter()
            .for_each(|date| _ = xmp.create_date(xmp_date(*date)).modify_date(xmp_date(*date)));
        if *pdf_ua {
            xmp.pdfua_part(1);
        }
        let facts = invoice.map(|(name, profile)| invoice_facts(name, *profile));
        for (name, value, _) in facts.into_iter().flatten() {
            xmp.element(name, invoice_namespace()).value(value);
        }
        if *pdf_a {
            xmp.pdfa_part(3).pdfa_conformance("U");
        }
        // PDF/A wants each property described that it does not know itself.
        if *pdf_a && (*pdf_ua || facts.is_some()) {
            let mut schemas = xmp.extension_schemas();
            if *pdf_ua {
                schemas.pdfua_id().properties().describe_part();
            }
            if let Some(facts) = facts {
                let mut schema = schemas.add_schema();
                let mut properties = schema.namespace(invoice_namespace()).properties();
                for (name, _, meaning) in facts {
                    properties
                        .add_property()
                        .name(name)
                        .value_type("Text")
                        .category(false)
                        .description(meaning);
                }
            }
        }
        let xmp = xmp.finish(None);
        file.add(out, |chunk, id| drop(chunk.metadata(id, xmp.as_bytes())))
    }
}

fn invoice_namespace() -> Namespace<'static> {
    let url = "urn:factur-x:pdfa:CrossIndustryDocument:invoice:1p0#";
    Namespace::Custom(Box::new(CustomNamespace::new("Factur-X PDFA Extension Schema", "fx", url)))
}

/// Each property's name, value and meaning.
fn invoice_facts(
    file_name: &str,
    profile: InvoiceProfile,
) -> [(&'static str, &str, &'static str); 4] {
    let level = match profile {
        InvoiceProfile::Minimum => "MINIMUM",
        InvoiceProfile::BasicWithoutLines => "BASIC WL",
        InvoiceProfile::Basic => "BASIC",
        InvoiceProfile::En16931 => "EN 16931",
        InvoiceProfile::Extended => "EXTENDED",
        InvoiceProfile::XRechnung => "XRECHNUNG",
    };
    [
        ("DocumentFileName", file_name, "The name of the attached XML"),
        ("DocumentType", "INVOICE", "What the XML is"),
        ("Version", "1.0", "The version of the XML's schema"),
        ("ConformanceLevel", level, "The XML's profile"),
    ]
}

/// Says what the file's colours mean, as PDF/A asks.
pub(super) fn write_output_intent(file: &mut File, out: &mut dyn Write) -> Result<Ref> {
    let profile = file.add(out, |chunk, id| _ = chunk.icc_profile(id, SRGB).n(3))?;
    file.add(out, |chunk, id| {
        let mut intent = chunk.indirect(id).start::<writers::OutputIntent<'_>>();
        intent
            .subtype(pdf_writer::types::OutputIntentSubtype::PDFA)
            .output_condition_identifier(TextStr("sRGB"))
            .dest_output_profile(profile);
    })
}

pub(super) fn pdf_date(date: DateTime) -> Date {
    let day = Date::new(date.year() as u16).month(date.month() as u8).day(date.day() as u8);
    day.hour(date.hour() as u8).minute(date.minute() as u8).second(date.second() as u8)
}

fn xmp_date(date: DateTime) -> xmp_writer::DateTime {
    let [month, day, hour, minute, second] =
        [date.month(), date.day(), date.hour(), date.minute(), date.second()]
            .map(|part| Some(part as u8));
    xmp_writer::DateTime {
        year: date.year() as u16,
        month,
        day,
        hour,
        minute,
        second,
        timezone: None,
    }
}
