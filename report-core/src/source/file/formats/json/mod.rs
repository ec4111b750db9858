//! JSON Lines, and a JSON array of objects, read an object at a time.

mod members;
mod wrapper;

use super::Job;
use crate::{
    error::{Error, Result},
    record::{
        FieldInfo,
        binding::{bind, folded},
    },
    source::file::{
        binding::{BoundRows, header::HeaderMapping},
        input_error,
        raw::{COLUMN_LIMIT, RawCell, RawRows, Unit},
        read_ahead::Batched,
        text::DecodedText,
    },
    value::Value,
};
use members::{Unescaped, members};
use std::{collections::BTreeSet, ops::Range};
use wrapper::Outer;

pub(super) fn open(text: DecodedText, job: &Job<'_>) -> Result<Box<dyn Batched>> {
    let mut raw = Json::new(text, job.fields);
    match raw.next_sign()? {
        None => return Err(input_error(&job.name, None, "it is empty")),
        Some(b'[') if job.options.sheet.is_some() => return Err(wrapper::has_no_names(job)),
        Some(b'[') => raw.enter_array(0, 0),
        Some(_) => raw.enter_wrapper(job)?,
    }
    if raw.framing == Framing::Lines && job.options.sheet.is_some() {
        return Err(wrapper::has_no_names(job));
    }
    check_keys(raw.clone(), job)?;
    let description = if raw.framing == Framing::Lines { "JSON Lines" } else { "a JSON array" };
    let table = BoundRows::new(raw, HeaderMapping::by_field(job.fields), job, description.into())?;
    Ok(Box::new(table.favouring_point(true)))
}

/// An object may leave an optional key out, but a key that no object has is a mistake.
fn check_keys(mut ahead: Json, job: &Job<'_>) -> Result<()> {
    let mut unseen: Vec<usize> = (0..job.fields.len()).collect();
    unseen.retain(|at| !job.fields[*at].has_default);
    let (mut keys, mut known) = (Vec::new(), BTreeSet::new());
    while !unseen.is_empty() {
        match ahead.advance() {
            Ok(true) => {}
            Ok(false) if !keys.is_empty() => {
                return bind(job.fields, &keys).map(drop).map_err(|error| job.place(error));
            }
            // A fault is reported when its row is reached.
            _ => break,
        }
        unseen.retain(|at| matches!(ahead.values[*at], MemberValue::Absent));
        if keys.len() < COLUMN_LIMIT {
            keys.extend(
                ahead
                    .keys
                    .iter()
                    .map(|key| key.name.clone())
                    .filter(|name| known.insert(name.clone())),
            );
        }
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Framing {
    /// Objects follow one another.
    Lines,
    /// `trailer` is the count of bytes between the array's end and the end of its wrapper.
    Array {
        is_first: bool,
        trailer: usize,
    },
    Ended,
}

/// A field's value in the current object. The ranges are in [`Json::copy`].
#[derive(Clone)]
enum MemberValue {
    Absent,
    Text(Range<usize>),
    Number(Range<usize>),
    Bool(bool),
    Unusable(&'static str),
}

/// A key at some place in an object, and the fields that it fills. Objects mostly repeat these.
#[derive(Clone)]
struct ObjectKey {
    name: String,
    fields: Vec<usize>,
}

#[derive(Clone)]
struct Json {
    text: DecodedText,
    framing: Framing,
    fields: Vec<FieldInfo>,
    keys: Vec<ObjectKey>,
    line: u64,
    /// The object in the text's buffer.
    row: Range<usize>,
    values: Vec<MemberValue>,
    copy: String,
    flaw: Option<String>,
    has_read_object: bool,
}

impl Json {
    fn new(text: DecodedText, fields: &[FieldInfo]) -> Self {
        Self {
            text,
            framing: Framing::Lines,
            fields: fields.into(),
            keys: Vec::new(),
            line: 0,
            row: 0..0,
            values: vec![MemberValue::Absent; fields.len()],
            copy: String::new(),
            flaw: None,
            has_read_object: false,
        }
    }

    /// Passes blanks, and returns the byte after them.
    fn next_sign(&mut self) -> Result<Option<u8>> {
        loop {
            let unread = self.text.unread();
            self.text.consume(unread.len() - unread.trim_ascii_start().len());
            match self.text.unread().bytes().next() {
                None if self.text.fill()? => {}
                sign => return Ok(sign),
            }
        }
    }

    fn enter_array(&mut self, offset: usize, trailer: usize) {
        self.text.consume(offset + 1);
        self.framing = Framing::Array { is_first: true, trailer };
    }

    /// Moves into `{"data": [{...}]}`, where the outer object is plainly no row itself, or the
    /// options name an array.
    fn enter_wrapper(&mut self, job: &Job<'_>) -> Result<()> {
        let mut first = self.clone();
        if !first.advance()? || first.flaw.as_ref().is_some_and(|_| first.keys.is_empty()) {
            return Ok(());
        }
        let is_lacking = |(field, value): (&FieldInfo, &MemberValue)| {
            matches!(value, MemberValue::Absent) && !field.optional && !field.has_default
        };
        let has_none = first.values.iter().all(|value| matches!(value, MemberValue::Absent));
        let is_row = !has_none && !self.fields.iter().zip(&first.values).any(is_lacking);
        if is_row && job.options.sheet.is_none() {
            return Ok(());
        }
        let (object, outer) =
            (first.original(), if has_none { Outer::Unlike } else { Outer::LikeRow });
        if matches!(first.next_sign(), Ok(None))
            && let Some(array) = wrapper::find_rows(&object, outer, job)?
        {
            while self.text.unread().len() < object.len() && self.text.fill()? {}
            self.enter_array(array.start, object.len() - array.end);
        }
        Ok(())
    }

    /// Moves to the start of the next value. `false` if there is none.
    fn find_value(&mut self) -> Result<bool> {
        match (self.framing, self.next_sign()?) {
            (Framing::Lines | Framing::Ended, None) => Ok(false),
            (Framing::Lines, Some(_)) => Ok(true),
            (Framing::Ended, Some(_)) => Err(self.unexpected("nothing after the array")),
            (Framing::Array { .. }, None) => {
                Err(self.text.error(self.text.line(), "the file ends before its array is closed"))
            }
            (Framing::Array { trailer, .. }, Some(b']')) => {
                while self.text.unread().len() <= trailer && self.text.fill()? {}
                self.text.consume(self.text.unread().ceil_char_boundary(1 + trailer));
                self.framing = Framing::Ended;
                self.find_value()
            }
            (Framing::Array { is_first: true, trailer }, Some(_)) => {
                self.framing = Framing::Array { is_first: false, trailer };
                Ok(true)
            }
            (Framing::Array { trailer, .. }, Some(b',')) => {
                self.text.consume(1);
                self.framing = Framing::Array { is_first: true, trailer };
                self.find_value()
            }
            (Framing::Array { .. }, Some(_)) => Err(self.unexpected("a comma or `]`")),
        }
    }

    fn unexpected(&self, expected: &str) -> Error {
        let found = self.text.unread().split(['\r', '\n']).next().unwrap_or("");
        self.text.error(self.text.line(), format!("found `{found:.40}`, expected {expected}"))
    }

    /// Fills the values from the object that starts the unread text, and returns its length.
    fn read_object(&mut self) -> serde_json::Result<usize> {
        let Self { text, fields, keys, values, copy, flaw, .. } = self;
        values.fill(MemberValue::Absent);
        copy.clear();
        *flaw = None;
        let mut count = 0;
        let length = members(text.unread(), |name, value| {
            if keys.get(count).is_none_or(|key| key.name != name) {
                keys.truncate(count);
                keys.push(ObjectKey { name: name.into(), fields: fields_named(name, fields) });
            }
            for field in &keys[count].fields {
                if !matches!(values[*field], MemberValue::Absent) {
                    *flaw = Some(format!("the object has the key `{name:.60}` twice"));
                }
                values[*field] = member_value(value, copy);
            }
            count = (count + 1).min(COLUMN_LIMIT);
        })?;
        let mut pairs = fields.iter().zip(values.iter());
        let is_required = |field: &FieldInfo| !field.optional && !field.has_default;
        if let Some((field, _)) =
            pairs.find(|(f, s)| is_required(f) && matches!(s, MemberValue::Absent))
        {
            *flaw = Some(format!("the object has no key `{}`", field.column));
        }
        Ok(length)
    }

    /// Reads more of an object. A line that is still being written is left out, but not the first
    /// object, which may be a wrapper with all the rows in it.
    fn fill_object(&mut self) -> Result<bool> {
        match self.framing == Framing::Lines && self.has_read_object {
            true => self.text.fill_row(),
            false => self.text.fill(),
        }
    }

    /// Whether more text could remove the error. A number cut after its sign is just "invalid".
    fn may_be_cut(&self, error: &serde_json::Error) -> bool {
        let unread = self.text.unread();
        let lines = unread.split_inclusive('\n').take(error.line().saturating_sub(1));
        error.is_eof() || lines.map(str::len).sum::<usize>() + error.column() >= unread.len()
    }

    /// One bad line of JSON Lines is a bad row. In any other layout, the next row cannot be found.
    fn pass_bad_line(&mut self, error: &serde_json::Error) -> Result<bool> {
        let reason = error.to_string();
        let reason = reason.rsplit_once(" at line ").map_or(&*reason, |(reason, _)| reason);
        let start = self.text.unread().split(['\r', '\n']).next().unwrap_or("");
        // The fault may be far along the line, so the quotation ends soon after it.
        let fault = if error.line() == 1 { error.column() } else { start.len() };
        let near = &start[start.floor_char_boundary(fault.saturating_sub(30))..];
        let message = format!("found `{near:.40}`, which is not part of a JSON object ({reason})");
        if self.framing != Framing::Lines || matches!(start.trim(), "{" | "[") {
            return Err(self.text.error(self.line + error.line().max(1) as u64 - 1, message));
        }
        self.copy = self.text.next_line()?.unwrap_or("").into();
        self.values.fill(MemberValue::Absent);
        self.keys.clear();
        (self.row, self.flaw) = (0..0, Some(message));
        Ok(true)
    }
}

/// An exact name wins over a folded one.
fn fields_named(name: &str, fields: &[FieldInfo]) -> Vec<usize> {
    let (is_exact, key) = (fields.iter().any(|field| field.column == name), folded(name));
    let is_named = |field: &FieldInfo| match is_exact {
        true => field.column == name,
        false => !key.is_empty() && folded(field.column) == key,
    };
    (0..fields.len()).filter(|at| is_named(&fields[*at])).collect()
}

fn member_value(value: &str, copy: &mut String) -> MemberValue {
    let mut keep = |text: &str| {
        copy.push_str(text);
        copy.len() - text.len()..copy.len()
    };
    match value.as_bytes().first() {
        Some(b'"') => match serde_json::from_str::<Unescaped<'_>>(value) {
            Ok(text) => MemberValue::Text(keep(&text.0)),
            Err(_) => MemberValue::Unusable("text with a broken `\\u` escape"),
        },
        Some(b'n') => MemberValue::Text(0..0),
        Some(b't') => MemberValue::Bool(true),
        Some(b'f') => MemberValue::Bool(false),
        Some(b'{') => MemberValue::Unusable("an object"),
        Some(b'[') => MemberValue::Unusable("an array"),
        _ => MemberValue::Number(keep(value)),
    }
}

impl RawRows for Json {
    const UNIT: Unit = Unit::Line;
    const IS_FREE_FORM: bool = false;

    fn advance(&mut self) -> Result<bool> {
        if !self.find_value()? {
            return Ok(false);
        }
        self.line = self.text.line();
        loop {
            match self.read_object() {
                Ok(length) => {
                    self.row = self.text.offset()..self.text.offset() + length;
                    self.text.consume(length);
                    self.has_read_object = true;
                    return Ok(true);
                }
                Err(error) if self.may_be_cut(&error) && self.fill_object()? => {}
                Err(_) if self.text.unread().is_empty() => return Ok(false),
                Err(error) => return self.pass_bad_line(&error),
            }
        }
    }

    fn fork(&self) -> Result<Self> {
        Ok(self.clone())
    }

    fn width(&self) -> usize {
        self.values.len()
    }

    fn cell(&self, column: usize) -> RawCell<'_> {
        match self.values.get(column) {
            None | Some(MemberValue::Absent) => RawCell::EMPTY,
            Some(MemberValue::Text(range)) => RawCell::Text(&self.copy[range.clone()]),
            Some(MemberValue::Number(range)) => RawCell::Number(&self.copy[range.clone()]),
            Some(MemberValue::Bool(true)) => RawCell::Typed(&Value::Bool(true)),
            Some(MemberValue::Bool(false)) => RawCell::Typed(&Value::Bool(false)),
            Some(MemberValue::Unusable(what)) => RawCell::Unusable(what),
        }
    }

    fn place(&self) -> u64 {
        self.line
    }

    fn progress(&self) -> Option<f64> {
        self.text.bytes().progress()
    }

    fn flaw(&self) -> Option<&str> {
        self.flaw.as_deref()
    }

    /// A line that is no object was put in `copy`.
    fn original(&self) -> String {
        let object = self.text.buffer().get(self.row.clone()).filter(|object| !object.is_empty());
        object.unwrap_or(&self.copy).into()
    }

    fn size(&self) -> usize {
        self.copy.len()
    }

    fn may_wait(&self) -> bool {
        self.text.may_wait()
    }
}
