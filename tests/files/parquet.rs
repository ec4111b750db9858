//! Parquet files, and folders of parts.

use crate::{common::seeded, damaged, support::*};
use ::parquet::{
    data_type::{
        ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, FloatType, Int32Type,
        Int64Type, Int96Type,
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

#[derive(Record)]
struct Exact {
    amount: Option<Decimal>,
}

#[derive(Record)]
struct Inexact {
    amount: f64,
}

#[test]
fn half_floats_are_read_as_they_were_written() {
    let bits = [0x3E00u16, 0x2E66, 0xFBFF, 0x5C01, 0x0001, 0x0000, 0x7E00];
    let bytes = write("required fixed_len_byte_array(2) amount (FLOAT16);", 1, |group| {
        put::<FixedLenByteArrayType>(group, &bits.map(|n| n.to_le_bytes().to_vec().into()), None)
    });
    assert_eq!(
        rows(file("data.parquet", bytes).of::<Exact>()),
        ["1.5", "0.1", "-65504", "256.25", "0.00000006", "0", ""]
    );
}

#[test]
fn an_exact_field_drops_the_noise_of_arithmetic() {
    let doubles = [0.1 + 0.2, 3.0 * 19.99, 0.1 + 0.2 - 0.3, 1e-12, 12_345_678_901_234.56];
    let bytes = write("required double amount;", 1, |g| put::<DoubleType>(g, &doubles, None));
    let sample = file("data.parquet", bytes);
    assert_eq!(
        rows(sample.of::<Exact>()),
        ["0.3", "59.97", "0", "0.000000000001", "12345678901234.56"]
    );
    assert_eq!(collect(sample.of::<Inexact>()).unwrap()[0].amount, 0.1 + 0.2);

    let noisy = [0.3f32.next_up(), 59.97f32.next_down(), 1.1 + 2.2 - 3.3];
    let singles = [noisy, [1e-7, 12_345.67, 131_072.02], [9999.991, 51.50735, -0.1]].concat();
    let bytes = write("required float amount;", 1, |g| put::<FloatType>(g, &singles, None));
    let sample = file("data.parquet", bytes);
    assert_eq!(
        rows(sample.of::<Exact>()),
        ["0.3", "59.97", "0", "0.0000001", "12345.67", "131072.02", "9999.991", "51.50735", "-0.1"]
    );
    assert_eq!(collect(sample.of::<Inexact>()).unwrap()[0].amount, 0.30000004);
}

#[test]
fn a_filter_finds_the_number_that_a_float_was_meant_to_be() {
    let doubles = write("required double amount;", 1, |group| {
        put::<DoubleType>(group, &[0.1 + 0.2, 0.3001], None)
    });
    let singles = write("required float amount;", 1, |group| {
        put::<FloatType>(group, &[0.3f32.next_up(), 0.3001], None)
    });
    for bytes in [doubles, singles] {
        let sample = file("data.parquet", bytes);
        assert_eq!(rows(sample.of::<Exact>().filter("amount = 0.3".parse().unwrap())), ["0.3"]);
    }
}

#[test]
fn a_part_that_changes_during_the_run_is_an_error() {
    let part = |cents| {
        write("required int64 amount (DECIMAL(18, 2));", 2, |group| {
            put::<Int64Type>(group, &[cents; 3], None)
        })
    };
    let (old, new) = (part(1), part(2));
    let names = ["part-0.parquet", "part-1.parquet"];
    for (name, content) in itertools::iproduct!(names, [&new[..], &old[..40]]) {
        let sample = file("_SUCCESS", "");
        let folder = sample.folder.path();
        names.iter().for_each(|name| fs::write(folder.join(name), &old).unwrap());
        // The clock may not tick between this write and the next.
        let changed = fs::File::options().write(true).open(folder.join(name)).unwrap();
        changed.set_modified(std::time::UNIX_EPOCH).unwrap();
        let mut input = DataFile::<Exact>::new(folder);
        assert!(input.next_item().unwrap().is_some());
        fs::write(folder.join(name), content).unwrap();
        refused(input, &[&format!("{name}: it changed during the run")]);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_damaged_file_is_survived(changes in damaged::damage()) {
        damaged::survives(&file("data.parquet", damaged::altered(&mixed(2), &changes)));
    }
}
