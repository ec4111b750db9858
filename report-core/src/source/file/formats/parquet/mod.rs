//! Parquet: a file, or a folder of parts. Only the columns that are wanted are decoded.

mod column;
mod floats;
mod folder;

use super::{Job, guarded};
use crate::{
    error::{Error, ErrorKind, Position, Result},
    record::{FieldInfo, binding::bind},
    source::file::{
        Location,
        binding::{BoundRows, header::HeaderMapping},
        bytes::Bytes,
        input_error,
        overwrite_guard::check_not_written,
        raw::{OwnedCell, RawCell, RawRows, Unit},
        read_ahead::Batched,
    },
};
use column::ColumnDecoder;
use floats::Floats;
use folder::Partition;
use parquet::{
    errors::ParquetError,
    file::reader::{FileReader, SerializedFileReader},
};
use std::{
    fs::File,
    path::{Path, PathBuf},
    sync::Arc,
};

const BATCH_ROWS: usize = 1024;

pub(super) fn open_file(bytes: Bytes, job: &Job<'_>) -> Result<Box<dyn Batched>> {
    let content = PartContent::Open(bytes.into_file()?);
    open(vec![PartFile { name: job.name.clone(), content, partitions: Vec::new() }], job)
}

pub(super) fn open_folder(path: &Path, job: &Job<'_>) -> Result<Box<dyn Batched>> {
    let parts = folder::parts(path)?.into_iter().map(|(path, partitions)| {
        let name = path.display().to_string();
        let watched = job.watch.add_closed(&name, path.clone());
        watched.map_err(|error| Error::io(format_args!("open {name}"), error))?;
        Ok(PartFile { name, content: PartContent::At(path), partitions })
    });
    open(parts.collect::<Result<_>>()?, job)
}

fn open(parts: Vec<PartFile>, job: &Job<'_>) -> Result<Box<dyn Batched>> {
    let description = match parts.len() {
        0 => return Err(input_error(&job.name, None, "the folder has no Parquet files")),
        1 => "Parquet".into(),
        count => format!("Parquet in {count} parts"),
    };
    let raw = Parquet::new(parts.into(), job.fields.into(), 0, 0)?;
    let table = BoundRows::new(raw, HeaderMapping::by_field(job.fields), job, description)?;
    Ok(Box::new(table.favouring_point(true)))
}

struct PartFile {
    name: String,
    content: PartContent,
    partitions: Vec<Partition>,
}

enum PartContent {
    Open(File),
    At(PathBuf),
}

/// Where one field's cells come from in one part.
enum ColumnSource {
    Column(usize),
    Constant(OwnedCell),
}

impl PartFile {
    fn file(&self) -> Result<File> {
        let file = match &self.content {
            PartContent::Open(file) => file.try_clone(),
            PartContent::At(path) => {
                check_not_written(&Location::Path(path.clone()))?;
                crate::plain_file::open(path)
            }
        };
        file.map_err(|error| Error::io(format_args!("open {}", self.name), error))
    }

    /// Each part is matched on its own, since their columns may differ.
    fn open(
        &self,
        fields: &[FieldInfo],
    ) -> Result<(SerializedFileReader<File>, Vec<ColumnSource>)> {
        let file = self.file()?;
        let reader = SerializedFileReader::new(file).map_err(|error| self.unreadable(error))?;
        let schema = reader.metadata().file_metadata().schema_descr();
        let stored = schema.root_schema().get_fields();
        let is_stored = |name: &str| stored.iter().any(|column| column.name() == name);
        let added: Vec<_> = self.partitions.iter().filter(|p| !is_stored(&p.column)).collect();
        let names = stored.iter().map(|column| column.name().to_owned());
        let names: Vec<String> = names.chain(added.iter().map(|p| p.column.clone())).collect();
        let bound = bind(fields, &names).map_err(|e| e.at(Unit::Row.position(&self.name, 0)))?;
        let source = |column: Option<usize>| {
            let Some(column) = column else { return Ok(ColumnSource::Constant(OwnedCell::EMPTY)) };
            if let Some(at) = column.checked_sub(stored.len()) {
                return Ok(ColumnSource::Constant(OwnedCell::text(&added[at].value)));
            }
            let leaf =
                (0..schema.num_columns()).find(|at| schema.get_column_root_idx(*at) == column);
            match leaf {
                Some(at)
                    if stored[column].is_primitive() && schema.column(at).max_rep_level() == 0 =>
                {
                    Ok(ColumnSource::Column(at))
                }
                _ => {
                    let position = Position {
                        column: Some(names[column].clone()),
                        ..Unit::Row.position(&self.name, 0)
                    };
                    Err(Error::new(ErrorKind::Input, "it is a list, map or struct").at(position))
                }
            }
        };
        let sources = bound.into_iter().map(source).collect::<Result<_>>()?;
        Ok((reader, sources))
    }

    fn unreadable(&self, error: ParquetError) -> Error {
        input_error(&self.name, None, format!("it cannot be read as Parquet: {error}"))
    }
}

struct Parquet {
    parts: Arc<[PartFile]>,
    fields: Arc<[FieldInfo]>,
    part: usize,
    reader: SerializedFileReader<File>,
    sources: Vec<ColumnSource>,
    next_group: usize,
    /// The open row group's column for each field that has one, and its rows not yet decoded.
    columns: Vec<Option<ColumnDecoder>>,
    undecoded: usize,
    /// The decoded cells of each field, their count, and how many rows of them have been passed.
    batch: Vec<Vec<OwnedCell>>,
    batch_rows: usize,
    passed: usize,
    /// Rows are numbered through all the parts.
    row: u64,
    rows_before_part: u64,
}

impl Parquet {
    /// Stands before the first row of `part`, which follows `row` others.
    fn new(
        parts: Arc<[PartFile]>,
        fields: Arc<[FieldInfo]>,
        part: usize,
        row: u64,
    ) -> Result<Self> {
        let (reader, sources) = guarded(&parts[part].name, || parts[part].open(&fields))?;
        Ok(Self {
            batch: vec![Vec::new(); fields.len()],
            parts,
            fields,
            part,
            reader,
            sources,
            next_group: 0,
            columns: Vec::new(),
            undecoded: 0,
            batch_rows: 0,
            passed: 0,
            row,
            rows_before_part: row,
        })
    }

    /// `false` at the end of the part.
    fn decode_batch(&mut self) -> Result<bool, ParquetError> {
        while self.undecoded == 0 {
            if self.next_group == self.reader.num_row_groups() {
                return Ok(false);
            }
            let group = self.reader.get_row_group(self.next_group)?;
            let schema = group.metadata().schema_descr();
            let column = |(source, field): (&ColumnSource, &FieldInfo)| match source {
                ColumnSource::Column(at) => {
                    let (reader, floats) =
                        (group.get_column_reader(*at)?, Floats::for_kind(field.kind));
                    Ok(Some(ColumnDecoder::new(reader, &schema.column(*at), floats)))
                }
                ColumnSource::Constant(_) => Ok(None),
            };
            let columns = self.sources.iter().zip(&*self.fields).map(column);
            self.columns = columns.collect::<Result<_, ParquetError>>()?;
            self.undecoded = group.metadata().num_rows().try_into()?;
            self.next_group += 1;
        }
        (self.batch_rows, self.passed) = (self.undecoded.min(BATCH_ROWS), 0);
        self.undecoded -= self.batch_rows;
        for (column, cells) in self.columns.iter_mut().zip(&mut self.batch) {
            if let Some(column) = column {
                column.read(self.batch_rows, cells)?;
            }
        }
        Ok(true)
    }
}

impl RawRows for Parquet {
    const UNIT: Unit = Unit::Row;
    const IS_FREE_FORM: bool = false;

    fn advance(&mut self) -> Result<bool> {
        while self.passed == self.batch_rows {
            let parts = self.parts.clone();
            let part = &parts[self.part];
            if !guarded(&part.name, || self.decode_batch().map_err(|e| part.unreadable(e)))? {
                if self.part + 1 == parts.len() {
                    return Ok(false);
                }
                *self = Self::new(parts.clone(), self.fields.clone(), self.part + 1, self.row)?;
            }
        }
        (self.passed, self.row) = (self.passed + 1, self.row + 1);
        Ok(true)
    }

    /// The library's readers cannot be cloned, so the part is read again up to this row.
    fn fork(&self) -> Result<Self> {
        let (parts, fields) = (self.parts.clone(), self.fields.clone());
        let mut fork = Self::new(parts, fields, self.part, self.rows_before_part)?;
        while fork.row < self.row && fork.advance()? {}
        Ok(fork)
    }

    fn width(&self) -> usize {
        self.sources.len()
    }

    fn cell(&self, column: usize) -> RawCell<'_> {
        let cell = self.sources.get(column).and_then(|source| match source {
            ColumnSource::Column(_) => self.batch[column].get(self.passed.checked_sub(1)?),
            ColumnSource::Constant(cell) => Some(cell),
        });
        cell.map_or(RawCell::EMPTY, OwnedCell::borrow)
    }

    fn place(&self) -> u64 {
        self.row
    }

    fn progress(&self) -> Option<f64> {
        let rows = self.reader.metadata().file_metadata().num_rows().max(1) as f64;
        let within = ((self.row - self.rows_before_part) as f64 / rows).min(1.0);
        Some((self.part as f64 + within) / self.parts.len() as f64)
    }
}
