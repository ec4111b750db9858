//! Comma-separated UTF-8 text.

use super::{FileRows, Location};
use crate::{
    error::{Error, ErrorKind, Position, Result},
    record::{Cells, FieldInfo, binding::bind},
    value::{Kind, Value},
};
use std::{fs::File, io::Read};

pub(super) struct Delimited {
    name: String,
    reader: csv::Reader<Box<dyn Read + Send>>,
    row: csv::StringRecord,
    names: Vec<String>,
    columns: Vec<Option<usize>>,
}

impl Delimited {
    pub fn open(location: &Location, fields: &[FieldInfo]) -> Result<Self> {
        let (name, input): (String, Box<dyn Read + Send>) = match location {
            Location::StandardInput => ("standard input".into(), Box::new(std::io::stdin())),
            Location::Path(path) => {
                let name = path.display().to_string();
                let file =
                    File::open(path).map_err(|e| Error::io(format_args!("open {name}"), e))?;
                (name, Box::new(file))
            }
        };
        let place = || Position { source: Some(name.clone()), ..Position::default() };
        let mut reader = csv::Reader::from_reader(input);
        let header = reader.headers().map_err(|e| Error::new(ErrorKind::Input, e).at(place()))?;
        let names: Vec<String> = header.iter().map(String::from).collect();
        let columns = bind(fields, &names).map_err(|error| error.at(place()))?;
        Ok(Self { name, reader, row: csv::StringRecord::new(), names, columns })
    }

    fn text(&self, field: usize) -> &str {
        self.columns[field].and_then(|column| self.row.get(column)).unwrap_or("")
    }

    fn refused(&self, field: usize, expected: &str) -> Error {
        let column = self.columns[field].map(|column| self.names[column].clone());
        let message = format!("found `{}`, expected {expected}", self.text(field));
        Error::new(ErrorKind::Input, message).at(Position { column, ..self.position() })
    }
}

impl Cells for Delimited {
    fn value(&mut self, field: usize, kind: Kind) -> Result<Value<'_>> {
        match self.text(field) {
            "" => Ok(Value::Null),
            text => kind.parse(text).ok_or_else(|| self.refused(field, kind.description())),
        }
    }

    fn refusal(&mut self, field: usize, expected: &str) -> Error {
        self.refused(field, expected)
    }
}

impl FileRows for Delimited {
    fn advance(&mut self) -> Result<bool> {
        let read = self.reader.read_record(&mut self.row);
        read.map_err(|error| Error::new(ErrorKind::Input, error).at(self.position()))
    }

    fn position(&self) -> Position {
        let line = self.row.position().map(csv::Position::line);
        Position { source: Some(self.name.clone()), line, ..Position::default() }
    }

    fn progress(&self) -> Option<f64> {
        None
    }

    fn reject(&mut self, error: Error) -> Result<()> {
        Err(error)
    }

    fn explain(&self) -> String {
        format!("read {} as CSV", self.name)
    }

    fn finish(&mut self) -> Result<u64> {
        Ok(0)
    }
}
