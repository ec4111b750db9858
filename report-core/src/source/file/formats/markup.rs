//! Telling HTML and XML from delimited text, by a file's start and before its encoding is known.
//!
//! A header such as `<DATE>,<CLOSE>` starts like markup, so a `<` alone decides nothing.

use crate::{error::Result, source::file::bytes::Bytes};
use itertools::Itertools;

/// How far the first table is looked for in a page that does not start as HTML should.
const SEARCHED: usize = 1 << 18;

/// The tags with which a part of a page may start.
#[rustfmt::skip]
const OPENING_TAGS: &[&str] = &[
    "head", "body", "meta", "title", "link", "style", "script", "table", "div", "span", "p", "br",
    "hr", "h1", "h2", "h3", "h4", "h5", "h6", "center", "font", "b", "i", "u", "strong", "a", "img",
    "form", "pre", "section", "header", "main", "label", "input",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Markup {
    Html,
    XmlSpreadsheet,
    OtherXml,
}

/// A file's start in lower case. Without its NULs, the tags of UTF-16 read as ASCII.
pub(super) struct FileStart(String);

impl FileStart {
    /// Waits for more than the first bytes of a pipe only if they may be markup.
    pub fn read(bytes: &Bytes, extension: &str) -> Result<Option<Self>> {
        let mut wanted = 4;
        loop {
            let raw = bytes.peek(wanted)?;
            let start = Self::new(&raw);
            let is_whole = raw.len() < wanted || raw.len() >= SEARCHED;
            if !start.may_be_markup(extension) {
                return Ok(None);
            }
            if is_whole {
                return Ok(Some(start));
            }
            wanted = if raw.len() < 1024 { raw.len() + 1 } else { raw.len() * 2 };
        }
    }

    fn new(raw: &[u8]) -> Self {
        let mark = encoding_rs::Encoding::for_bom(raw).map_or(0, |(_, length)| length);
        let bytes = raw[mark..].iter().filter(|byte| **byte != 0);
        let ascii = |byte: &u8| if byte.is_ascii() { byte.to_ascii_lowercase() } else { b'?' };
        Self(bytes.map(|byte| char::from(ascii(byte))).skip_while(|c| c.is_whitespace()).collect())
    }

    fn may_be_markup(&self, extension: &str) -> bool {
        // An export may print a title before its first tag, but no row of fields or binary data.
        let (title, _) = self.0.split_once('<').unwrap_or((&self.0, ""));
        if !title.is_empty() {
            let is_foreign = |c: char| ",;|".contains(c) || c.is_control() && !"\r\n".contains(c);
            return matches!(extension, "xls" | "htm" | "html") && !title.contains(is_foreign);
        }
        let is_known = |tag| matches!(tag, "html" | "workbook") || OPENING_TAGS.contains(&tag);
        self.0.starts_with("<?xml")
            || self.0.starts_with("<!doctype")
            || self.tags().next().is_none_or(is_known)
    }

    /// The names of the opening tags, without their prefixes.
    fn tags(&self) -> impl Iterator<Item = &str> {
        let uncommented = self.0.split("<!--").enumerate().map(|(at, piece)| match at {
            0 => piece,
            _ => piece.split_once("-->").map_or("", |(_, after)| after),
        });
        uncommented.flat_map(|text| text.split('<').skip(1)).filter_map(|tag| {
            let (name, _) = tag.split_once(|c: char| c.is_whitespace() || c == '>' || c == '/')?;
            name.rsplit(':').next().filter(|_| name.starts_with(char::is_alphabetic))
        })
    }

    pub fn markup(&self) -> Option<Markup> {
        let is_row = |tag| matches!(tag, "tr" | "td" | "th");
        let has_table = self.tags().skip_while(|tag| *tag != "table").any(is_row);
        match self.tags().take(2).collect_vec()[..] {
            ["workbook", ..] if self.0.contains("schemas-microsoft-com:office:spreadsheet") => {
                Some(Markup::XmlSpreadsheet)
            }
            ["workbook", "worksheet" | "styles"] => Some(Markup::XmlSpreadsheet),
            ["html", ..] => Some(Markup::Html),
            _ if has_table || self.0.starts_with("<!doctype html") => Some(Markup::Html),
            _ => self.0.starts_with("<?xml").then_some(Markup::OtherXml),
        }
    }

    /// The name of the encoding that the XML declaration or a `meta` tag gives.
    #[cfg(feature = "spreadsheet")]
    pub fn declared_encoding(&self) -> Option<&str> {
        self.0.split('<').find_map(|tag| {
            let tag = tag.split('>').next()?;
            let key = match tag.split_whitespace().next()? {
                "?xml" => "encoding",
                "meta" => "charset",
                _ => return None,
            };
            let value = tag.split_once(key)?.1.trim_start().strip_prefix('=')?;
            value.split(['"', '\'', ' ', ';', '/', '?']).find(|name| !name.is_empty())
        })
    }
}
