//! Parquet files, and folders of parts.

use crate::{common::seeded, damaged, support::*};
use ::parquet::{
    data_type::{
        ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, Int32Type, Int64Type, Int96Type,
    },
    file::writer::{SerializedFileWriter, SerializedRowGroupWriter},
    schema::parser::parse_message_type,
};
use proptest::prelude::*;
use report_core::prelude::*;
use std::fs;

type Group<'a, 'b> = SerializedRowGroupWriter<'a, &'b mut Vec<u8>>;

fn put<T: DataType>(group: &mut Group<'_, '_>, values: &[T::T], levels: Option<&[i16]>) {
    let mut column = group.next_column().unwrap().unwrap();
    column.typed::<T>().write_batch(values, levels, None).unwrap();
    column.close().unwrap();
}

fn write(columns: &str, groups: usize, fill: impl Fn(&mut Group<'_, '_>)) -> Vec<u8> {
    let schema = parse_message_type(&format!("message row {{ {columns} }}")).unwrap();
    let mut bytes = Vec::new();
    let mut writer =
        SerializedFileWriter::new(&mut bytes, schema.into(), Default::default()).unwrap();
    for _ in 0..groups {
        let mut group = writer.next_row_group().unwrap();
        fill(&mut group);
        group.close().unwrap();
    }
    writer.close().unwrap();
    bytes
}

fn mixed(groups: usize) -> Vec<u8> {
    let columns = "required binary name (STRING); \
        optional fixed_len_byte_array(16) amount (DECIMAL(38, 2)); required int32 day (DATE);";
    write(columns, groups, |group| {
        put::<ByteArrayType>(group, &["Zoë".into(), "Bo".into()], None);
        let amount = (-123_456_789_012_345_678_901i128).to_be_bytes().to_vec();
        put::<FixedLenByteArrayType>(group, &[amount.into()], Some(&[1, 0]));
        put::<Int32Type>(group, &[19_753, -1], None);
    })
}

fn amounts(cents: &[i64]) -> Vec<u8> {
    write("required int64 amount (DECIMAL(18, 2));", 1, |group| {
        put::<Int64Type>(group, cents, None)
    })
}

#[test]
fn decimals_dates_and_nulls_are_exact_in_every_row_group() {
    let expected = ["Zoë|-1234567890123456789.01|2024-01-31|", "Bo||1969-12-31|"];
    assert_eq!(rows(file("data.parquet", mixed(3)).of::<damaged::Mixed>()), expected.repeat(3));
    assert_eq!(rows(file("data", mixed(1)).of::<damaged::Mixed>()), expected);
    assert!(rows(file("data.parquet", mixed(0)).of::<damaged::Mixed>()).is_empty());
    refused(file("data.parquet", mixed(1)).sales(), &["row 2, column `amount`"]);
}

#[test]
fn timestamps_unsigned_numbers_floats_and_text() {
    #[derive(Record)]
    struct Row {
        new: DateTime,
        old: DateTime,
        count: u64,
        price: Decimal,
        due: Date,
    }
    let columns = "required int64 new (TIMESTAMP(NANOS, true)); required int96 old; \
        required int64 count (INTEGER(64, false)); required double price; required binary due (STRING);";
    let bytes = write(columns, 1, |group| {
        put::<Int64Type>(group, &[90_000_000_000; 2], None);
        put::<Int96Type>(group, &[vec![2_000_000_000, 0, 2_440_589].into(); 2], None);
        put::<Int64Type>(group, &[-1; 2], None);
        put::<DoubleType>(group, &[0.1; 2], None);
        put::<ByteArrayType>(group, &["03/04/2024".into(), "13/04/2024".into()], None);
    });
    let read = rows(file("data.parquet", bytes).of::<Row>());
    assert_eq!(
        read[0],
        "1970-01-01 00:01:30|1970-01-02 00:00:02|18446744073709551615|0.1|2024-04-03"
    );
}

#[test]
fn a_folder_is_its_parts_with_their_partitions() {
    let sample = file("_SUCCESS", "");
    let folder = sample.folder.path();
    let many: Vec<i64> = (0..3000).collect();
    for (partition, cents) in [("name=A%2FB", &[150][..]), ("name=Cy", &many)] {
        fs::create_dir(folder.join(partition)).unwrap();
        fs::write(folder.join(partition).join("part-0.snappy.parquet"), amounts(cents)).unwrap();
        fs::write(folder.join(partition).join(".part-0.crc"), "x").unwrap();
    }
    let input = || DataFile::<Sale>::new(folder);
    let read = rows(input());
    assert_eq!((read.len(), &*read[0], &*read[3000]), (3001, "A/B|1.50", "Cy|29.99"));
    refused(input().rejects(folder.join("rejects.csv")), &["change the input"]);
    fs::write(folder.join("name=Cy/part-1.parquet"), "PAR1").unwrap();
    refused(input(), &["part-1.parquet"]);
    fs::create_dir(folder.join("_temporary")).unwrap();
    refused(input(), &["not finished"]);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_damaged_file_is_survived(changes in damaged::damage()) {
        damaged::survives(&file("data.parquet", damaged::altered(&mixed(2), &changes)));
    }
}
