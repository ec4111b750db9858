//! The types of chrono, time and uuid, as fields, keys, totals, parameters and filters.

use crate::fixtures::*;
use calamine::{Data, Reader, Xlsx};
use chrono::{FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use itertools::Itertools;
use report_core::{Filter, prelude::*};
use uuid::Uuid;

const FIRST: Uuid = Uuid::from_u128(0x0a);
const VISITS: Sheet<'_> = (
    "visits",
    "id uuid, day date, opens time, seen timestamp, sent timestamptz, paid date",
    "00000000-0000-0000-0000-00000000000A,2024-03-05,09:30:00,2024-03-05 23:59:58,2024-03-05 01:00:00+02:00,
00000000-0000-0000-0000-00000000000b,2024-01-31,08:00:00,2024-01-31 10:00:00,2024-03-04 18:45:00-05:30,2024-02-29
00000000-0000-0000-0000-00000000000a,2024-03-05,17:15:00,2024-03-06 00:00:01,2024-03-04 23:30:00Z,2024-04-01",
);

/// The same report over each crate's types, and the library's own.
macro_rules! visits {
    ($module:ident: $date:ty, $time:ty, $moment:ty) => {
        mod $module {
            use super::*;

            #[derive(Record, Clone)]
            #[record(table = "visits")]
            pub struct Visit {
                pub id: Uuid,
                pub day: $date,
                pub opens: $time,
                pub seen: $moment,
                pub paid: Option<$date>,
            }

            report!(
                #[derive(Default)]
                pub struct Visits {
                    #[parameter]
                    pub from: Option<$date>,
                    #[parameter]
                    pub only: Option<Uuid>,
                },
                main_file = Visit,
                index = [day, id, opens { down }],
                constrain = |row| self.from.is_none_or(|from| row.day >= from)
                    && self.only.is_none_or(|id| row.id == id),
                breaks = [day { mask: "d mmmm yyyy" }, id],
                columns = [
                    opens { mask: "hh:mm", total: Min::<$time> },
                    seen { mask: "dd/mm hh:mm:ss" },
                    paid { mask: "d mmm", total: Max::<$date> },
                ],
            );
        }
    };
}

visits!(own: Date, Time, DateTime);
visits!(of_chrono: NaiveDate, NaiveTime, NaiveDateTime);
visits!(of_time: time::Date, time::Time, time::PrimitiveDateTime);

fn text<R: Report<Row: Record>>(
    mut report: R,
    place: &Place,
    filter: &str,
    options: Options<'_, R::Row>,
) -> String {
    let (mut bytes, options) = (Vec::new(), options.filter(Filter::parse(filter).unwrap()));
    report
        .run(DataFile::new(&place.path), Output::writer(&mut bytes, Format::Text), options)
        .unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn each_crate_prints_what_the_librarys_own_types_do() {
    let filters = [
        ("day > 2000-01-01", 3),
        ("opens < 12:00", 2),
        ("paid is null", 1),
        ("seen between 2024-03-05 00:00 and 2024-03-07 00:00", 2),
        ("id = 00000000-0000-0000-0000-00000000000A", 2),
    ];
    for (place, (filter, rows)) in everywhere(&[VISITS]).iter().cartesian_product(filters) {
        let expected = text(own::Visits::default(), place, filter, Options::new());
        assert_eq!(expected.matches('/').count(), rows, "{filter}\n{expected}");
        // With no memory, the sort spools each row.
        assert_eq!(
            text(of_chrono::Visits::default(), place, filter, Options::new().sort_memory(0)),
            expected
        );
        assert_eq!(
            text(of_time::Visits::default(), place, filter, Options::new().sort_memory(0)),
            expected
        );

        let summary = text(own::Visits::default(), place, filter, Options::new().summary(1));
        assert_eq!(
            text(of_chrono::Visits::default(), place, filter, Options::new().summary(1)),
            summary
        );
        assert_eq!(
            text(of_time::Visits::default(), place, filter, Options::new().summary(1)),
            summary
        );
    }
}

#[test]
fn parameters_totals_and_typed_filters_have_the_crates_types() {
    let day = |month, day| NaiveDate::from_ymd_opt(2024, month, day).unwrap();
    for place in everywhere(&[VISITS]) {
        let mut report = of_chrono::Visits { from: Some(day(2, 1)), only: Some(FIRST) };
        let summary =
            report.run(DataFile::new(&place.path), Output::null(), Options::new()).unwrap();
        assert_eq!((summary.rows, summary.totals.paid()), (2, Some(day(4, 1))));

        let count = |filter| all(DataFile::new(&place.path).filter(filter)).unwrap().len();
        assert_eq!(count(of_chrono::Visit::DAY.between(NaiveDate::MIN, NaiveDate::MAX)), 3);
        assert_eq!(count(of_chrono::Visit::DAY.less_than(day(3, 5))), 1);
        assert_eq!(count(of_chrono::Visit::ID.equals(FIRST)), 2);
    }
}

#[test]
fn an_instant_is_read_with_its_offset() {
    #[derive(Record)]
    #[record(table = "visits")]
    struct Sent {
        sent: chrono::DateTime<Utc>,
    }
    #[derive(Record)]
    #[record(table = "visits")]
    struct Also {
        sent: time::OffsetDateTime,
    }
    for place in everywhere(&[VISITS]) {
        let rows = all(DataFile::<Sent>::new(&place.path)).unwrap();
        let times = rows.iter().map(|row| row.sent.naive_utc().to_string()).collect_vec();
        assert_eq!(times, ["2024-03-04 23:00:00", "2024-03-05 00:15:00", "2024-03-04 23:30:00"]);
        let also = all(DataFile::<Also>::new(&place.path)).unwrap();
        assert!(
            rows.iter()
                .map(|row| row.sent.timestamp())
                .eq(also.iter().map(|row| row.sent.unix_timestamp()))
        );
        for bound in ["2024-03-04 23:10", "2024-03-04T23:10:00Z", "2024-03-05T01:10:00+02:00"] {
            let later = Filter::parse(&format!("sent > {bound}")).unwrap();
            assert_eq!(all(DataFile::<Sent>::new(&place.path).filter(later)).unwrap().len(), 2);
        }
        let in_athens = also[0].sent.to_offset(time::UtcOffset::from_hms(2, 0, 0).unwrap());
        let same = Also::SENT.equals(in_athens);
        assert!(
            same.accepts(&also[0])
                && same.accepts(&Also { sent: in_athens })
                && !same.accepts(&also[2])
        );
    }
}

#[cfg(feature = "postgres")]
#[test]
fn an_instant_does_not_depend_on_the_sessions_zone() {
    #[derive(Record)]
    #[record(table = "visits")]
    struct Sent {
        sent: chrono::DateTime<Utc>,
    }
    let Some(database) = Scratch::new(&script(&[VISITS])) else { return };
    let mut client = database.client();
    client.batch_execute("SET TimeZone = 'Asia/Tokyo'").unwrap();
    assert_eq!(
        all(Table::<Sent>::new(&mut client)).unwrap()[0].sent.naive_utc().to_string(),
        "2024-03-04 23:00:00"
    );
}

#[test]
fn a_value_with_a_zone_prints_its_own_clock_even_after_a_spooled_sort() {
    #[derive(Record, Clone)]
    struct Call {
        at: time::OffsetDateTime,
    }
    report!(
        struct Calls {},
        main_file = Call,
        index = [at],
        columns = [
            at { mask: "hh:mm" },
            west {
                value: |row| chrono::DateTime::from_timestamp(row.at.unix_timestamp(), 0)
                    .map(|at| at.with_timezone(&FixedOffset::west_opt(3600).unwrap())),
                mask: "hh:mm"
            },
        ],
    );
    let call = |hour: i64, offset| Call {
        at: time::OffsetDateTime::from_unix_timestamp(hour * 3600)
            .unwrap()
            .to_offset(time::UtcOffset::from_hms(offset, 0, 0).unwrap()),
    };
    let mut bytes = Vec::new();
    let output = Output::writer(&mut bytes, Format::Text);
    Calls
        .run([call(12, -5), call(10, 2), call(11, 0)], output, Options::new().sort_memory(0))
        .unwrap();
    let words = String::from_utf8(bytes).unwrap().split_whitespace().join(" ");
    assert!(words.ends_with("12:00 09:00 11:00 10:00 07:00 11:00"), "{words}");
}

#[test]
fn a_date_with_no_mask_is_a_date_in_a_workbook() {
    report!(struct Days {}, main_file = NaiveDate, columns = [day { value: |day| day }]);
    let mut bytes = Vec::new();
    Days.run(
        NaiveDate::from_ymd_opt(2024, 3, 5),
        Output::writer(&mut bytes, Format::Xlsx),
        Options::new(),
    )
    .unwrap();
    let sheet = Xlsx::new(std::io::Cursor::new(bytes)).unwrap().worksheets().remove(0).1;
    assert!(
        sheet
            .used_cells()
            .any(|(.., cell)| matches!(cell, Data::DateTime(day) if day.as_f64() == 45356.0))
    );
}

#[test]
fn a_wrong_uuid_names_its_line() {
    let place = folder(&[(
        "visits.csv",
        "id,day,opens,seen,paid\n12-34,2024-01-01,09:00,2024-01-01 09:00,\n",
    )]);
    assert_says(all(DataFile::<own::Visit>::new(&place.path)), &["line 2", "12-34", "a UUID"]);
}
