//! Files that change while they are read.

use crate::support::*;
use report_core::{Error, Options, Output, prelude::*};
use std::{fs, io::Write, path::Path, time::SystemTime};

fn table(count: usize, amount: u32) -> String {
    format!("name,amount\n{}", format!("{:x<90},{amount}\n", "Ada").repeat(count))
}

/// One block, several, and more than get their digests at once.
const COUNTS: [usize; 3] = [10, 5000, 50_000];

/// The items, with `change` made after the first.
fn read_during<K: ForEach<Error = Error>>(
    mut input: K,
    change: impl FnOnce(),
) -> Result<Vec<K::Item>, Error> {
    let first = input.next_item()?;
    change();
    Ok(first.into_iter().chain(collect(input)?).collect())
}

#[track_caller]
fn has_changed<T>(result: Result<T, Error>, name: &str) {
    let message = result.err().expect("read without an error").to_string();
    assert!(message.contains(name) && message.contains("changed during the run"), "{message}");
}

fn append(path: &Path, bytes: impl AsRef<[u8]>) {
    fs::File::options().append(true).open(path).unwrap().write_all(bytes.as_ref()).unwrap();
}

#[test]
fn a_file_that_is_rewritten_or_cut_is_an_error() {
    for count in COUNTS {
        let old = table(count, 1);
        let mut patched = old.clone().into_bytes();
        patched[old.len() - 93 * 2 - 2] = b'7';
        let cut = old[..old.len() - 93].into();
        for new in [table(count, 2).into(), table(count * 2, 2).into(), patched, cut, Vec::new()] {
            let sample = csv("");
            for input in [sample.sales(), sample.sales().skip_footer(1).skip_bad_rows()] {
                fs::write(&sample.path, &old).unwrap();
                let read = read_during(input, || fs::write(&sample.path, &new).unwrap());
                has_changed(read, "data.csv");
            }
            fs::write(&sample.path, &old).unwrap();
            let lines = TextFile::new(&sample.path);
            has_changed(read_during(lines, || fs::write(&sample.path, &new).unwrap()), "data.csv");
        }
    }
}

#[test]
fn a_rewrite_that_keeps_the_time_is_an_error() {
    let sample = csv(table(5000, 1));
    let set_time = || {
        let file = fs::File::options().write(true).open(&sample.path).unwrap();
        file.set_modified(SystemTime::UNIX_EPOCH).unwrap();
    };
    set_time();
    let read = read_during(sample.sales(), || {
        fs::write(&sample.path, table(5000, 2)).unwrap();
        set_time();
    });
    has_changed(read, "data.csv");
}

#[test]
fn a_packed_file_and_a_workbook_are_watched_too() {
    let packed = file("data.gz", gzip(table(5000, 1)));
    let rewrite = || fs::write(&packed.path, gzip(table(5000, 2))).unwrap();
    has_changed(read_during(packed.sales(), rewrite), "data.gz");

    if cfg!(feature = "spreadsheet") {
        let book = |amount: u32| {
            let mut book = rust_xlsxwriter::Workbook::new();
            let sheet = book.add_worksheet().write_row(0, 0, ["name", "amount"]).unwrap();
            sheet.write_column(1, 1, [amount; 2]).unwrap();
            book.save_to_buffer().unwrap()
        };
        let sample = file("book.xlsx", book(1));
        let rewrite = || fs::write(&sample.path, book(2)).unwrap();
        has_changed(read_during(sample.sales(), rewrite), "book.xlsx");
    }
}

#[cfg(feature = "parquet")]
#[test]
fn parquet_is_watched_as_a_file_and_as_a_folder() {
    use parquet::{data_type::Int32Type, file::writer::SerializedFileWriter, schema::parser};
    #[derive(Record)]
    struct Row {
        amount: i32,
    }
    let part = |amounts: &[i32]| {
        let schema = parser::parse_message_type("message m { required int32 amount; }").unwrap();
        let mut writer =
            SerializedFileWriter::new(Vec::new(), schema.into(), Default::default()).unwrap();
        let mut group = writer.next_row_group().unwrap();
        let mut column = group.next_column().unwrap().unwrap();
        column.typed::<Int32Type>().write_batch(amounts, None, None).unwrap();
        column.close().unwrap();
        group.close().unwrap();
        writer.into_inner().unwrap()
    };
    let sample = file("part-0.parquet", "");
    for path in [&sample.path, sample.folder.path()] {
        fs::write(&sample.path, part(&[1, 2])).unwrap();
        let rewrite = || fs::write(&sample.path, part(&[3, 4, 5])).unwrap();
        has_changed(read_during(DataFile::<Row>::new(path), rewrite), "part-0.parquet");
    }
}

#[test]
fn a_loop_that_ends_early_checks_its_input() {
    for last in [1, 3000] {
        let (sample, mut count) = (csv(table(50_000, 1)), 0);
        let walked = for_each!(_sale in sample.sales(), {
            count += 1;
            if count == last {
                fs::write(&sample.path, table(50_000, 2)).unwrap();
                break;
            }
        });
        has_changed(walked, "data.csv");
    }
}

#[test]
fn a_parents_file_is_watched_while_it_is_read() {
    thread_local! {
        static PATH: std::cell::RefCell<std::path::PathBuf> = Default::default();
    }
    fn rewrite() {
        PATH.with_borrow(|path| fs::write(path, "code\nA\nC\n").unwrap());
    }
    struct Code(String);
    impl report_core::ToValue for Code {
        fn to_value(&self) -> report_core::Value<'_> {
            report_core::ToValue::to_value(&self.0)
        }
    }
    impl report_core::FieldType for Code {
        const KIND: report_core::Kind = report_core::Kind::Text;

        fn from_value(value: report_core::Value<'_>) -> Result<Self, String> {
            rewrite();
            Ok(Self(value.to_string()))
        }
    }
    #[derive(Record)]
    #[record(table = "shops")]
    struct Shop {
        code: Code,
    }
    #[derive(Record)]
    struct Visit {
        code: String,
        #[record(relate_with = first_shop)]
        shop: String,
    }
    fn first_shop(_: &Visit, tables: &mut report_core::Tables<'_>) -> Result<String, Error> {
        Ok(tables.rows::<Shop>()?[0].code.0.clone())
    }
    let sample = csv("code\nA\n");
    let shops = sample.folder.path().join("shops.csv");
    fs::write(&shops, "code\nA\nB\n").unwrap();
    PATH.set(shops);
    has_changed(collect(sample.of::<Visit>()), "shops.csv");
}

#[test]
fn a_file_that_grows_is_replaced_or_is_touched_reads_as_it_was() {
    for count in COUNTS {
        let sample = csv(table(count, 1));
        let read = read_during(sample.sales(), || append(&sample.path, "Bo,2\nCy,3"));
        assert_eq!(read.unwrap().len(), count);

        let (sample, new) = (csv(table(count, 1)), csv(table(count, 2)));
        let read = read_during(sample.sales(), || fs::rename(&new.path, &sample.path).unwrap());
        assert_eq!(read.unwrap().iter().map(|sale| sale.amount).sum::<Decimal>(), count.into());
    }
    let sample = csv(table(5000, 1));
    let read = read_during(sample.sales(), || fs::write(&sample.path, table(5000, 1)).unwrap());
    assert_eq!(read.unwrap().len(), 5000);
}

#[test]
fn half_a_row_is_completed_or_left_out() {
    for (half, rest, expected) in [
        (&b"Bo,2"[..], &b"5\nCy,3"[..], &["Bo|25"][..]),
        (b"Bo,2", b"\nCy,3\n", &["Bo|2", "Cy|3"]),
        (b"Bo,2", b"5", &[]),
        (b"\"B\n", b"o\",25\n\"C\n", &["B\no|25"]),
        (b"Zo\xC3", b"\xAB,25\nZo\xC3", &["Zoë|25"]),
    ] {
        let sample = csv(["name,amount\nÉva,1\nAda,7\n".as_bytes(), half].concat());
        let read = read_during(sample.sales(), || append(&sample.path, rest)).unwrap();
        let read: Vec<String> = read.iter().map(|sale| cells(sale).join("|")).collect();
        assert_eq!(read[2..], *expected);
    }
    let sample = csv("one\ntw");
    let lines = read_during(TextFile::new(&sample.path), || append(&sample.path, "o\nthr"));
    assert_eq!(lines.unwrap(), ["one", "two"]);
}

#[cfg(feature = "json")]
#[test]
fn half_a_line_of_json_is_completed_or_left_out() {
    let line = |amount: u32| format!("{{\"name\": \"Ada\", \"amount\": {amount}}}\n");
    let whole = [1, 20, 300, 4000].map(line).concat();
    let opened = line(1).len() + line(20).len() + 5;
    for (written, expected) in [(opened + 5, 21), (whole.len() - 4, 321), (whole.len(), 4321)] {
        let sample = file("data.jsonl", &whole[..opened]);
        let read = read_during(sample.sales(), || append(&sample.path, &whole[opened..written]));
        assert_eq!(read.unwrap().iter().map(|sale| sale.amount).sum::<Decimal>(), expected.into());
    }
    refused(file("data.jsonl", &whole[..opened]).sales(), &["line 3"]);
}

#[test]
fn a_row_that_is_left_out_is_named() {
    report!(
        struct Growing {
            path: std::path::PathBuf,
        },
        main_file = Sale,
        on_body = |_, _| append(&self.path, "0"),
    );
    let sample = csv("name,amount\nAda,1\nBo,5\nCy,7\nDi,2");
    let mut report = Growing { path: sample.path.clone() };
    let summary = report.run(sample.sales(), Output::null(), Options::new()).unwrap();
    assert_eq!(summary.rows, 3);
    assert!(summary.warnings[0].contains("line 5: the file is growing"), "{summary:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_with_no_true_length_is_read_to_its_end() {
    assert!(collect(TextFile::new("/proc/self/status")).unwrap()[0].starts_with("Name:"));
}
