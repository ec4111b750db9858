//! Reading one Parquet column as cells.

use super::floats::Floats;
use crate::{
    source::file::raw::OwnedCell,
    value::{Value, decimal},
};
use jiff::{
    SignedDuration,
    civil::{DateTime, Time, datetime},
};
use parquet::{
    basic::{ConvertedType, LogicalType, TimeUnit},
    column::reader::{ColumnReader, ColumnReaderImpl},
    data_type::DataType,
    errors::{ParquetError, Result},
    schema::types::ColumnDescriptor,
};

const EPOCH: DateTime = datetime(1970, 1, 1, 0, 0, 0, 0);

/// What a column's integers or bytes stand for.
#[derive(Clone, Copy)]
enum Meaning {
    Plain,
    Unsigned,
    Decimal { scale: i32 },
    Date,
    Time(fn(i64) -> SignedDuration),
    Moment(fn(i64) -> SignedDuration),
    Uuid,
    Half(Floats),
    Opaque,
}

impl Meaning {
    fn of(column: &ColumnDescriptor, floats: Floats) -> Self {
        let counted_in = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => SignedDuration::from_millis,
            TimeUnit::MICROS => SignedDuration::from_micros,
            TimeUnit::NANOS => SignedDuration::from_nanos,
        };
        use ConvertedType as Old;
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Timestamp(moment)), _) => Self::Moment(counted_in(&moment.unit)),
            (Some(LogicalType::Time(time)), _) => Self::Time(counted_in(&time.unit)),
            (Some(LogicalType::Uuid), _) => Self::Uuid,
            (Some(LogicalType::Float16), _) => Self::Half(floats),
            (_, Old::DECIMAL) => Self::Decimal { scale: column.type_scale() },
            (_, Old::DATE) => Self::Date,
            (_, Old::TIME_MILLIS) => Self::Time(SignedDuration::from_millis),
            (_, Old::TIME_MICROS) => Self::Time(SignedDuration::from_micros),
            (_, Old::TIMESTAMP_MILLIS) => Self::Moment(SignedDuration::from_millis),
            (_, Old::TIMESTAMP_MICROS) => Self::Moment(SignedDuration::from_micros),
            (_, Old::UINT_8 | Old::UINT_16 | Old::UINT_32 | Old::UINT_64) => Self::Unsigned,
            (Some(_), Old::NONE) | (_, Old::INTERVAL | Old::BSON) => Self::Opaque,
            _ => Self::Plain,
        }
    }

    fn integer(self, signed: i64, unsigned: u64) -> OwnedCell {
        let value = match self {
            Self::Plain => Some(Value::Number(signed.into())),
            Self::Unsigned => Some(Value::Number(unsigned.into())),
            Self::Decimal { scale } => return number(signed.into(), scale),
            Self::Date => (signed.checked_mul(86_400))
                .and_then(|seconds| EPOCH.checked_add(SignedDuration::from_secs(seconds)).ok())
                .map(|moment| Value::Date(moment.date())),
            Self::Time(unit) => Time::midnight().checked_add(unit(signed)).ok().map(Value::Time),
            Self::Moment(unit) => return moment(unit(signed)),
            Self::Uuid | Self::Half(_) | Self::Opaque => None,
        };
        value.map_or_else(out_of_range, OwnedCell::Value)
    }

    fn bytes(self, bytes: &[u8]) -> OwnedCell {
        let binary = || OwnedCell::Unusable("binary data".into());
        match self {
            Self::Plain => str::from_utf8(bytes).map_or_else(|_| binary(), OwnedCell::text),
            Self::Decimal { scale } => {
                // Two's complement, with the high byte first.
                let sign = -i128::from(bytes.first().is_some_and(|byte| *byte >= 0x80));
                let digit =
                    |sum: i128, byte: &u8| sum.checked_mul(256)?.checked_add((*byte).into());
                let mantissa = bytes.iter().try_fold(sign, digit);
                mantissa.map_or_else(out_of_range, |mantissa| number(mantissa, scale))
            }
            Self::Uuid => bytes.try_into().map_or_else(
                |_| binary(),
                |bytes| {
                    let hex = format!("{:032x}", u128::from_be_bytes(bytes));
                    OwnedCell::text(
                        [0..8, 8..12, 12..16, 16..20, 20..32].map(|p| &hex[p]).join("-"),
                    )
                },
            ),
            Self::Half(floats) => (bytes.try_into())
                .map_or_else(|_| binary(), |bytes| floats.half(u16::from_le_bytes(bytes))),
            _ => binary(),
        }
    }
}

/// One that a decimal cannot hold is left as digits, for a field of another type or a message.
fn number(mantissa: i128, scale: i32) -> OwnedCell {
    match decimal::from_parts(mantissa, scale) {
        Some(number) => OwnedCell::Value(Value::Number(number)),
        None if scale == 0 => OwnedCell::Number(mantissa.to_string()),
        None => OwnedCell::Number(format!("{mantissa}e{}", -i64::from(scale))),
    }
}

fn moment(since_epoch: SignedDuration) -> OwnedCell {
    let moment = EPOCH.checked_add(since_epoch).ok().map(Value::DateTime);
    moment.map_or_else(out_of_range, OwnedCell::Value)
}

fn out_of_range() -> OwnedCell {
    OwnedCell::Unusable("a value that is out of range".into())
}

/// A column of one row group.
pub(super) struct ColumnDecoder {
    reader: ColumnReader,
    meaning: Meaning,
    floats: Floats,
    is_nullable: bool,
}

impl ColumnDecoder {
    pub fn new(reader: ColumnReader, column: &ColumnDescriptor, floats: Floats) -> Self {
        Self {
            reader,
            meaning: Meaning::of(column, floats),
            floats,
            is_nullable: column.max_def_level() > 0,
        }
    }

    /// Replaces `cells` with those of the next `count` rows.
    pub fn read(&mut self, count: usize, cells: &mut Vec<OwnedCell>) -> Result<()> {
        let (meaning, mut batch) =
            (self.meaning, CellBatch { count, is_nullable: self.is_nullable, cells });
        match &mut self.reader {
            ColumnReader::BoolColumnReader(reader) => {
                batch.read(reader, |flag| OwnedCell::Value(Value::Bool(flag)))
            }
            ColumnReader::Int32ColumnReader(reader) => {
                batch.read(reader, |n| meaning.integer(n.into(), n.cast_unsigned().into()))
            }
            ColumnReader::Int64ColumnReader(reader) => {
                batch.read(reader, |n| meaning.integer(n, n.cast_unsigned()))
            }
            ColumnReader::Int96ColumnReader(reader) => batch.read(reader, |stamp| {
                const EPOCH_DAY: i64 = 2_440_588;
                let &[low, high, day] = stamp.data() else { return out_of_range() };
                let days = SignedDuration::from_secs((i64::from(day) - EPOCH_DAY) * 86_400);
                moment(days + SignedDuration::from_nanos(i64::from(high) << 32 | i64::from(low)))
            }),
            ColumnReader::FloatColumnReader(reader) => {
                batch.read(reader, |n| self.floats.single(n))
            }
            ColumnReader::DoubleColumnReader(reader) => {
                batch.read(reader, |n| self.floats.double(n))
            }
            ColumnReader::ByteArrayColumnReader(reader) => {
                batch.read(reader, |bytes| meaning.bytes(bytes.data()))
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                batch.read(reader, |bytes| meaning.bytes(bytes.data()))
            }
        }
    }
}

struct CellBatch<'a> {
    count: usize,
    is_nullable: bool,
    cells: &'a mut Vec<OwnedCell>,
}

impl CellBatch<'_> {
    fn read<T: DataType>(
        &mut self,
        reader: &mut ColumnReaderImpl<T>,
        convert: impl Fn(T::T) -> OwnedCell,
    ) -> Result<()> {
        let (mut levels, mut values) = (Vec::new(), Vec::new());
        reader.read_records(self.count, Some(&mut levels), None, &mut values)?;
        let mut values = values.into_iter().map(convert);
        self.cells.clear();
        if self.is_nullable {
            let cell =
                |level: &i16| if *level > 0 { values.next() } else { Some(OwnedCell::EMPTY) };
            self.cells.extend(levels.iter().map_while(cell));
        } else {
            self.cells.extend(values);
        }
        match self.cells.len() == self.count {
            true => Ok(()),
            false => Err(ParquetError::General("a column is shorter than its row group".into())),
        }
    }
}
