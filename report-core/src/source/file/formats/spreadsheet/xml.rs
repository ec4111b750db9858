//! Walking XML an element at a time, within the limits on its tokens and its depth.

use super::{
    limits::{DEPTH_LIMIT, Limit, Meter, Metered, append},
    read_failure, refusal, unreadable,
};
use crate::error::{Error, Result};
use html5gum::{Token, Tokenizer};
use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_xml_entity,
    events::{BytesRef, BytesStart, Event},
};
use std::{
    borrow::Cow,
    io::{BufReader, Read},
    str::FromStr,
    sync::Arc,
};

pub(super) struct Xml<R> {
    reader: Reader<BufReader<Metered<R>>>,
    meter: Meter,
    buffer: Vec<u8>,
    depth: usize,
}

pub(super) enum XmlEvent<'a> {
    Open(Element),
    Text(Cow<'a, str>),
    /// The end of an element, or of the file if none is open.
    Close,
}

impl<R: Read> Xml<R> {
    pub fn new(input: R) -> Self {
        let meter = Meter::default();
        let mut reader = Reader::from_reader(BufReader::new(meter.watch(input)));
        reader.config_mut().expand_empty_elements = true;
        // Many an export is put together from strings, with no care for a name such as `A & B`.
        reader.config_mut().allow_dangling_amp = true;
        Self { reader, meter, buffer: Vec::new(), depth: 0 }
    }

    /// The count of elements that are open.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The count of bytes that were read.
    pub fn offset(&self) -> u64 {
        self.reader.buffer_position()
    }

    pub fn next(&mut self) -> Result<XmlEvent<'_>> {
        self.buffer.clear();
        self.meter.reset();
        Ok(match self.reader.read_event_into(&mut self.buffer).map_err(failure)? {
            Event::Start(_) if self.depth == DEPTH_LIMIT => return Err(Limit::Depth.into()),
            Event::Start(tag) => {
                self.depth += 1;
                XmlEvent::Open(Element(tag.into_owned()))
            }
            Event::Eof if self.depth > 0 => {
                return Err(refusal("the file is cut short: it ends before its tags are closed"));
            }
            Event::End(_) | Event::Eof => {
                self.depth = self.depth.saturating_sub(1);
                XmlEvent::Close
            }
            Event::Text(text) => XmlEvent::Text(text.xml10_content()),
            Event::CData(text) => XmlEvent::Text(text.xml10_content()),
            Event::GeneralRef(reference) => XmlEvent::Text(resolved(&reference)),
            _ => XmlEvent::Text("".into()),
        })
    }

    /// The next element at any depth within the one that was opened at `depth`.
    pub fn next_within(&mut self, depth: usize) -> Result<Option<Element>> {
        while self.depth >= depth {
            let is_outside_all = self.depth == 0;
            match self.next()? {
                XmlEvent::Open(element) => return Ok(Some(element)),
                XmlEvent::Close if is_outside_all => break,
                XmlEvent::Close | XmlEvent::Text(_) => {}
            }
        }
        Ok(None)
    }

    /// Passes the rest of the innermost open element.
    pub fn skip(&mut self) -> Result<()> {
        let depth = self.depth;
        while self.next_within(depth)?.is_some() {}
        Ok(())
    }

    /// All the text in the rest of the innermost open element.
    pub fn text(&mut self) -> Result<String> {
        let (depth, mut text) = (self.depth.max(1), String::new());
        while self.depth >= depth {
            if let XmlEvent::Text(more) = self.next()? {
                append(&mut text, &more)?;
            }
        }
        Ok(text)
    }
}

fn failure(error: quick_xml::Error) -> Error {
    match error {
        quick_xml::Error::Io(error) => Arc::try_unwrap(error).map_or_else(unreadable, read_failure),
        error => unreadable(error),
    }
}

/// Exports also use the entities of HTML, such as `&nbsp;`. An unknown one stays as it is written.
fn resolved(reference: &BytesRef<'_>) -> Cow<'static, str> {
    if let Some(text) = resolve_xml_entity(reference) {
        return text.into();
    }
    if let Ok(Some(character)) = reference.resolve_char_ref() {
        return character.to_string().into();
    }
    let written = format!("&{};", &**reference);
    let texts = Tokenizer::new(&written).flatten().filter_map(|token| match token {
        Token::String(text) => Some(String::from_utf8_lossy(&text).into_owned()),
        _ => None,
    });
    texts.collect::<String>().into()
}

/// An opening tag. Names are compared without their prefixes, which each file chooses.
pub(super) struct Element(BytesStart<'static>);

impl Element {
    pub fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    /// The attributes' names and values.
    pub fn attributes(&self) -> impl Iterator<Item = Result<(&str, Cow<'_, str>)>> {
        let mut attributes = self.0.attributes();
        attributes.with_checks(false);
        attributes.map(|attribute| {
            let attribute = attribute.map_err(unreadable)?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            Ok((attribute.key.local_name().into_inner(), value.unwrap_or(attribute.value)))
        })
    }

    pub fn get(&self, name: &str) -> Result<Option<Cow<'_, str>>> {
        let is_wanted = |found: &Result<(&str, _)>| found.as_ref().map_or(true, |a| a.0 == name);
        Ok(self.attributes().find(is_wanted).transpose()?.map(|(_, value)| value))
    }

    pub fn count<T: FromStr>(&self, name: &str) -> Result<Option<T>> {
        let Some(value) = self.get(name)? else { return Ok(None) };
        let count = value.trim().parse().map(Some);
        count.map_err(|_| unreadable(format!("`{value:.40}` is out of range for `{name}`")))
    }
}
