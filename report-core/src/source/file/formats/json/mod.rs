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
        grid::{COLUMN_LIMIT, Cell, Grid, Unit},
        input_error,
        records::Batched,
        table::{Table, layout::Layout},
        text::Text,
    },
    value::Value,
};
use members::{Unescaped, members};
use std::{collections::BTreeSet, ops::Range};
use wrapper::Outer;

pub(super) fn open(text: Text, job: &Job<'_>) -> Result<Box<dyn Batched>> {
    let mut grid = Json::new(text, job.fields);
    match grid.next_sign()? {
        None => return Err(input_error(&job.name, None, "it is empty")),
        Some(b'[') if job.options.sheet.is_some() => return Err(wrapper::has_no_names(job)),
        Some(b'[') => grid.enter_array(0, 0),
        Some(_) => grid.enter_wrapper(job)?,
    }
    if grid.shape == Shape::Lines && job.options.sheet.is_some() {
        return Err(wrapper::has_no_names(job));
    }
    check_keys(grid.clone(), job)?;
    let description = if grid.shape == Shape::Lines { "JSON Lines" } else { "a JSON array" };
    let table = Table::new(grid, Layout::by_field(job.fields), job, description.into())?;
    Ok(Box::new(table.favouring_point(true)))
}

/// An object may leave an optional key out, but a key that no object has is a mistake.
fn check_keys(mut ahead: Json, job: &Job<'_>) -> Result<()> {
    let mut unseen: Vec<usize> = (0..job.fields.len()).collect();
    unseen.retain(|at| !job.fields[*at].has_default);
    let mut keys = BTreeSet::new();
    while !unseen.is_empty() {
        match ahead.advance() {
            Ok(true) => {}
            Ok(false) if !keys.is_empty() => {
                let keys = Vec::from_iter(keys);
                return bind(job.fields, &keys).map(drop).map_err(|error| job.place(error));
            }
            // A fault is reported when its row is reached.
            _ => break,
        }
        unseen.retain(|at| matches!(ahead.slots[*at], Slot::Absent));
        if keys.len() < COLUMN_LIMIT {
            keys.extend(ahead.keys.iter().map(|key| key.name.clone()));
        }
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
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
enum Slot {
    Absent,
    Text(Range<usize>),
    Number(Range<usize>),
    Bool(bool),
    Unusable(&'static str),
}

/// A key at some place in an object, and the fields that it fills. Objects mostly repeat these.
#[derive(Clone)]
struct Key {
    name: String,
    fields: Vec<usize>,
}

#[derive(Clone)]
struct Json {
    text: Text,
    shape: Shape,
    fields: Vec<FieldInfo>,
    keys: Vec<Key>,
    line: u64,
    /// The object in the text's buffer.
    row: Range<usize>,
    slots: Vec<Slot>,
    copy: String,
    flaw: Option<String>,
    has_read_object: bool,
}

impl Json {
    fn new(text: Text, fields: &[FieldInfo]) -> Self {
        Self {
            text,
            shape: Shape::Lines,
            fields: fields.into(),
            keys: Vec::new(),
            line: 0,
            row: 0..0,
            slots: vec![Slot::Absent; fields.len()],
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
        self.shape = Shape::Array { is_first: true, trailer };
    }

    /// Moves into `{"data": [{...}]}`, where the outer object is plainly no row itself, or the
    /// options name an array.
    fn enter_wrapper(&mut self, job: &Job<'_>) -> Result<()> {
        let mut first = self.clone();
        if !first.advance()? || first.flaw.as_ref().is_some_and(|_| first.keys.is_empty()) {
            return Ok(());
        }
        let is_lacking = |(field, slot): (&FieldInfo, &Slot)| {
            matches!(slot, Slot::Absent) && !field.optional && !field.has_default
        };
        let has_none = first.slots.iter().all(|slot| matches!(slot, Slot::Absent));
        let is_row = !has_none && !self.fields.iter().zip(&first.slots).any(is_lacking);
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
        match (self.shape, self.next_sign()?) {
            (Shape::Lines | Shape::Ended, None) => Ok(false),
            (Shape::Lines, Some(_)) => Ok(true),
            (Shape::Ended, Some(_)) => Err(self.unexpected("nothing after the array")),
            (Shape::Array { .. }, None) => {
                Err(self.text.error(self.text.line(), "the file ends before its array is closed"))
            }
            (Shape::Array { trailer, .. }, Some(b']')) => {
                while self.text.unread().len() <= trailer && self.text.fill()? {}
                self.text.consume(self.text.unread().ceil_char_boundary(1 + trailer));
                self.shape = Shape::Ended;
                self.find_value()
            }
            (Shape::Array { is_first: true, trailer }, Some(_)) => {
                self.shape = Shape::Array { is_first: false, trailer };
                Ok(true)
            }
            (Shape::Array { trailer, .. }, Some(b',')) => {
                self.text.consume(1);
                self.shape = Shape::Array { is_first: true, trailer };
                self.find_value()
            }
            (Shape::Array { .. }, Some(_)) => Err(self.unexpected("a comma or `]`")),
        }
    }

    fn unexpected(&self, expected: &str) -> Error {
        let found = self.text.unread().split(['\r', '\n']).next().unwrap_or("");
        self.text.error(self.text.line(), format!("found `{found:.40}`, expected {expected}"))
    }

    /// Fills the slots from the object that starts the unread text, and returns its length.
    fn read_object(&mut self) -> serde_json::Result<usize> {
        let Self { text, fields, keys, slots, copy, flaw, .. } = self;
        slots.fill(Slot::Absent);
        copy.clear();
        *flaw = None;
        let mut count = 0;
        let length = members(text.unread(), |name, value| {
            if keys.get(count).is_none_or(|key| key.name != name) {
                keys.truncate(count);
                keys.push(Key { name: name.into(), fields: fields_named(name, fields) });
            }
            for field in &keys[count].fields {
                if !matches!(slots[*field], Slot::Absent) {
                    *flaw = Some(format!("the object has the key `{name:.60}` twice"));
                }
                slots[*field] = slot(value, copy);
            }
            count = (count + 1).min(COLUMN_LIMIT);
        })?;
        let mut pairs = fields.iter().zip(slots.iter());
        let is_required = |field: &FieldInfo| !field.optional && !field.has_default;
        if let Some((field, _)) = pairs.find(|(f, s)| is_required(f) && matches!(s, Slot::Absent)) {
            *flaw = Some(format!("the object has no key `{}`", field.column));
        }
        Ok(length)
    }

    /// Reads more of an object. A line that is still being written is left out, but not the first
    /// object, which may be a wrapper with all the rows in it.
    fn fill_object(&mut self) -> Result<bool> {
        match self.shape == Shape::Lines && self.has_read_object {
            true => self.text.fill_row(),
            false => self.text.fill(),
        }
    }

    /// Whether more text could mend the error. A number that is cut after a sign is just "invalid".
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
        if self.shape != Shape::Lines || matches!(start.trim(), "{" | "[") {
            return Err(self.text.error(self.line + error.line().max(1) as u64 - 1, message));
        }
        self.copy = self.text.next_line()?.unwrap_or("").into();
        self.slots.fill(Slot::Absent);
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

fn slot(value: &str, copy: &mut String) -> Slot {
    let mut keep = |text: &str| {
        copy.push_str(text);
        copy.len() - text.len()..copy.len()
    };
    match value.as_bytes().first() {
        Some(b'"') => match serde_json::from_str::<Unescaped<'_>>(value) {
            Ok(text) => Slot::Text(keep(&text.0)),
            Err(_) => Slot::Unusable("text with a broken `\\u` escape"),
        },
        Some(b'n') => Slot::Text(0..0),
        Some(b't') => Slot::Bool(true),
        Some(b'f') => Slot::Bool(false),
        Some(b'{') => Slot::Unusable("an object"),
        Some(b'[') => Slot::Unusable("an array"),
        _ => Slot::Number(keep(value)),
    }
}

impl Grid for Json {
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
        self.slots.len()
    }

    fn cell(&self, column: usize) -> Cell<'_> {
        match self.slots.get(column) {
            None | Some(Slot::Absent) => Cell::EMPTY,
            Some(Slot::Text(range)) => Cell::Text(&self.copy[range.clone()]),
            Some(Slot::Number(range)) => Cell::Number(&self.copy[range.clone()]),
            Some(Slot::Bool(true)) => Cell::Typed(&Value::Bool(true)),
            Some(Slot::Bool(false)) => Cell::Typed(&Value::Bool(false)),
            Some(Slot::Unusable(what)) => Cell::Unusable(what),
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
