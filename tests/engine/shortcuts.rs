//! Each quick way prints what the general one does.

use report_core::{AtPage, AtRow, Error, Layout, NoBreaks, Out, Source, Values, prelude::*};

#[derive(Record, Clone)]
struct Entry {
    customer: u32,
    day: Date,
    item: String,
    amount: Option<Decimal>,
}

const ITEMS: [&str; 9] = [
    "Bolt",
    "Pipe <long> & thin",
    "Nut (brass)",
    "Écrou",
    "",
    "Жук и шмель",
    "قلم أزرق 12",
    "Tab\tbed",
    "A name that is long enough to wrap in its column",
];

fn entries() -> Vec<Entry> {
    let entry = |n: u32| Entry {
        customer: n / 23,
        day: Date::constant(2024, 3, 1 + (n % 28) as i8),
        item: ITEMS[(n * n / 7) as usize % ITEMS.len()].into(),
        amount: (!n.is_multiple_of(11)).then(|| {
            Decimal::new(i64::from(n * 7919 % 100_003) - 900, 2)
                * Decimal::from(1 + n / 3400 * 1_000_000)
        }),
    };
    (0..3500).map(entry).collect()
}

fn bytes<R: Report<Row = Entry>, M>(
    mut report: R,
    rows: impl Source<Entry, M>,
    format: Format,
) -> Vec<u8> {
    let mut bytes = Vec::new();
    report.run(rows, Output::writer(&mut bytes, format), Options::new().presorted()).unwrap();
    bytes
}

report!(
    struct Plain {},
    title = "Entries",
    main_file = Entry,
    breaks = [customer],
    columns = [day, item { width: 20 }, amount { mask: "#,##0.00", total: Sum }],
);

report!(
    struct Adorned {},
    main_file = Entry,
    breaks = [customer { keep_together }],
    columns = [
        item { below: |row| row.amount.filter(|amount| amount.is_sign_negative()) },
        amount {
            mask: "0.00;[Red]-0.00",
            total: Sum,
            style: |row| if row.item.is_empty() { Style::new().bold() } else { Style::new() }
        },
    ],
);

// A row that is read twice would be counted twice.
report!(
    struct Numbered {
        running: std::cell::Cell<u32>,
    },
    main_file = Entry,
    columns = [item, number { value: |_| self.running.replace(self.running.get() + 1) }],
);

fn file_of(rows: &[Entry]) -> tempfile::NamedTempFile {
    let line = |row: &Entry| {
        format!(
            "{},{},{},{}\n",
            row.customer,
            row.day,
            row.item,
            row.amount.map(|amount| amount.to_string()).unwrap_or_default()
        )
    };
    let file = tempfile::NamedTempFile::with_suffix(".csv").unwrap();
    std::fs::write(
        &file,
        format!("customer,day,item,amount\n{}", rows.iter().map(line).collect::<String>()),
    )
    .unwrap();
    file
}

#[test]
fn rows_that_are_read_where_they_lie_print_as_others_do() {
    let rows = entries();
    let file = file_of(&rows);
    let numbered = || Numbered { running: 0.into() };
    assert!(
        bytes(numbered(), DataFile::new(&file), Format::Text)
            == bytes(numbered(), &rows, Format::Text)
    );
    for format in [Format::Text, Format::Pdf, Format::Html, Format::Xlsx, Format::Csv] {
        assert!(
            bytes(Plain, DataFile::new(&file), format) == bytes(Plain, &rows, format),
            "{format}"
        );
        assert!(
            bytes(Adorned, DataFile::new(&file), format) == bytes(Adorned, &rows, format),
            "{format}"
        );
    }
}

// A cell with a style of its own, even one that changes nothing, takes the general way.
report!(
    struct Styled {},
    title = "Entries",
    main_file = Entry,
    breaks = [customer],
    columns = [day, item { width: 20 }, amount { mask: "#,##0.00", total: Sum }],
    on_body = |out, _| [Self::DAY, Self::ITEM, Self::AMOUNT]
        .into_iter()
        .fold(out.detail(), |line, column| line.cell_style(column, Style::new())),
    on_sub_total(customer) = |out, at| out
        .totals(format_args!("Total {}", at.key))
        .cell_style(Self::AMOUNT, Style::new()),
);

#[test]
fn a_line_of_one_row_is_laid_out_as_any_other() {
    for format in [Format::Text, Format::Pdf, Format::Html, Format::Xlsx] {
        assert!(bytes(Plain, entries(), format) == bytes(Styled, entries(), format), "{format}");
    }
}

/// A report whose customers mostly print no header, and a subtotal of one line.
macro_rules! paged {
    ($name:ident, [$($block:tt)*], [$($customer:tt)*]) => {
        report!(
            struct $name {
                lines: usize,
                ended: u32,
            },
            main_file = Entry,
            page_end = self.lines,
            breaks = [
                block { key: |row| row.customer / 9, $($block)* },
                customer { $($customer)* },
            ],
            columns = [day, item { width: 20 }, amount { mask: "#,##0.00", total: Sum }],
            on_sub_header(customer) = |out, at| match at.key % 17 {
                3 => out.need(6),
                7 => _ = out.heading(at.key),
                _ => {}
            },
            on_sub_total(customer) = |out, at| {
                self.ended += 1;
                match at.key % 29 {
                    2 => {}
                    5 => _ = out.totals("A label that does not fit before the first figure"),
                    11 => _ = out.totals("Indented").indent(2),
                    13 => _ = out.text("No figures"),
                    _ => _ = out.totals(at.key),
                }
                match at.key % 41 {
                    20 => out.new_page(),
                    25 => {
                        out.pin_to_foot();
                        out.totals("At the foot");
                    }
                    30 => _ = out.text("A second line"),
                    _ => {}
                }
            },
            on_page_header = |out, at| out.text(at.continued).right(self.ended),
            // The footer's height makes the paginator try several ends for a page.
            on_page_footer = |out, at| {
                for level in 0..at.open_levels {
                    out.text(level);
                }
            },
        );
    };
}

paged!(Flowing, [], []);
paged!(BlocksKept, [keep_together, keep_total], []);
paged!(BlocksOnOwnPages, [restart_pages], []);
paged!(CustomersKept, [], [keep_together]);
paged!(TotalsKept, [], [keep_total]);
paged!(CustomersOnOwnPages, [], [new_page]);

#[test]
fn gathered_rows_and_subtotals_end_their_pages_as_bands_do() {
    let mut rows = entries();
    for (n, row) in (0u32..).zip(&mut rows) {
        row.customer = n / 5 + n / 13;
        if !n.is_multiple_of(37) {
            row.item = "Bolt".into();
        }
    }
    let file = file_of(&rows);
    macro_rules! compare {
        ($($name:ident),+) => {$(
            for lines in [9, 20, 61, 150] {
                let report = || $name { lines, ended: 0 };
                assert!(
                    bytes(report(), DataFile::new(&file), Format::Text)
                        == bytes(report(), &rows, Format::Text),
                    "{} on {lines} lines",
                    stringify!($name)
                );
            }
        )+};
    }
    compare!(Flowing, BlocksKept, BlocksOnOwnPages, CustomersKept, TotalsKept, CustomersOnOwnPages);
}

#[test]
fn gathered_lines_of_a_summary_end_their_pages_as_bands_do() {
    let mut rows = entries();
    (0u32..).zip(&mut rows).for_each(|(n, row)| row.customer = n / 2);
    // Rows that are said to be in order are not added into groups.
    fn summary(
        report: &mut impl Report<Row = Entry>,
        rows: &[Entry],
        options: Options<'_, Entry>,
    ) -> Vec<u8> {
        let mut text = Vec::new();
        report.run(rows, Output::writer(&mut text, Format::Text), options.summary(2)).unwrap();
        text
    }
    macro_rules! compare {
        ($($name:ident),+) => {$(
            for lines in [9, 20, 61, 150] {
                let report = || $name { lines, ended: 0 };
                let plan = report().explain(&rows, Options::new().summary(2)).unwrap();
                assert!(plan.contains("added into groups"), "{plan}");
                assert!(
                    summary(&mut report(), &rows, Options::new())
                        == summary(&mut report(), &rows, Options::new().presorted()),
                    "{} on {lines} lines",
                    stringify!($name)
                );
            }
        )+};
    }
    compare!(Flowing, BlocksKept, BlocksOnOwnPages, CustomersKept, TotalsKept, CustomersOnOwnPages);
}

report!(struct Barred {}, main_file = Entry, columns = [day, amount { bar }]);

#[test]
fn rows_that_are_read_where_they_lie_have_their_bars() {
    let rows = entries();
    let file = file_of(&rows);
    let text = bytes(Barred, DataFile::new(&file), Format::Text);
    assert!(text == bytes(Barred, &rows, Format::Text));
}

#[test]
fn a_locales_own_marks_are_text_in_html() {
    let mut locale = report_core::Locale::default();
    (locale.group_mark, locale.decimal_mark) = ('<', '&');
    let row = Entry { amount: Some(Decimal::new(123_450, 2)), ..entries().remove(0) };
    let mut html = Vec::new();
    let output = Output::writer(&mut html, Format::Html);
    Plain.run([row], output, Options::new().locale(locale)).unwrap();
    assert!(String::from_utf8(html).unwrap().contains(">1&lt;234&amp;50</td>"));
}

report!(struct Items {}, main_file = Entry, columns = [item]);

/// It has the layout of `Items`, and handlers of its own.
struct Wrapped {
    rows: usize,
}

impl Report for Wrapped {
    type Row = Entry;
    type Totals = <Items as Report>::Totals;
    type Breaks = NoBreaks;

    fn layout(&self) -> Result<Layout, Error> {
        Items.layout()
    }

    fn read(&self, row: &Entry, values: &mut Values<'_>) -> Result<(), Error> {
        Items.read(row, values)
    }

    fn on_body(&mut self, out: &mut Out<'_>, _: AtRow<'_, Self>) -> Result<(), Error> {
        self.rows += 1;
        out.text("Row");
        Ok(())
    }

    fn on_report_footer(&self, out: &mut Out<'_>, _: AtPage<'_, Self>) -> Result<(), Error> {
        out.text("End");
        Ok(())
    }
}

#[test]
fn a_report_that_borrows_a_layout_keeps_its_own_handlers() {
    let file = file_of(&entries());
    let text = Wrapped { rows: 0 }.to_text(DataFile::new(&file)).unwrap();
    assert_eq!((text.matches("Row").count(), text.matches("End").count()), (3500, 1));

    let mut report = Wrapped { rows: 0 };
    report.run(entries(), Output::null(), Options::new().summary(0)).unwrap();
    assert_eq!(report.rows, 3500);
}
