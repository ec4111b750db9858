//! The reports and rows that these tests share.

use report_core::{Image, Options, Output, Report, prelude::*};
use std::path::PathBuf;
use tempfile::TempDir;

#[derive(Clone)]
pub struct Sale {
    pub region: String,
    pub customer: String,
    pub date: Date,
    pub item: String,
    pub quantity: i32,
    pub amount: Decimal,
}

pub fn sale(region: &str, customer: &str, item: &str, amount: &str) -> Sale {
    Sale {
        region: region.into(),
        customer: customer.into(),
        date: Date::constant(2024, 3, 9),
        item: item.into(),
        quantity: 1,
        amount: amount.parse().unwrap(),
    }
}

/// Rows in three regions, with amounts of both signs and of many sizes.
pub fn sales(count: i32) -> Vec<Sale> {
    let row = |n: i32| Sale {
        region: ["East", "North", "Süd"][n as usize % 3].into(),
        customer: ["Alder", "Birch", "Cedar", "Elm", "Fir"][n as usize % 5].into(),
        date: Date::constant(2024, (n % 12 + 1) as i8, (n % 28 + 1) as i8),
        item: ["Bolt", "Nut (brass)", "Washer", "Écrou"][n as usize % 4].into(),
        quantity: n * 37 % 1500,
        amount: Decimal::new(
            (i64::from(n) * 7_919_113 % 10_000_019 - 2_000_000) / 10i64.pow(n as u32 % 4),
            2,
        ),
    };
    (1..=count).map(row).collect()
}

/// One row for each text.
pub fn items(texts: &[&str]) -> Vec<Sale> {
    texts.iter().map(|text| sale("East", "Alder", text, "1.50")).collect()
}

report!(
    pub struct Sales {},
    title = "Sales",
    main_file = Sale,
    breaks = [region, customer],
    columns = [
        date { mask: "dd mmm yyyy" },
        item,
        quantity { mask: "#,##0", total: Sum },
        amount { mask: "#,##0.00;(#,##0.00)", total: Sum },
        mean { value: |row| row.amount, mask: "0.000", total: Avg },
    ],
);

report!(
    pub struct Listing {},
    title = "Listing",
    main_file = Sale,
    columns = [item, amount { total: Sum }],
);

report!(
    /// Each row's item is the address of its link.
    pub struct Linked {},
    main_file = Sale,
    columns = [customer, amount],
    on_body = |out, at| out.detail().cell_link(Self::AMOUNT, &at.row.item),
);

report!(
    /// Each row is followed by a child report of two rows.
    pub struct Nested {},
    title = "Nested",
    main_file = Sale,
    breaks = [region],
    columns = [customer, amount { mask: "0.00", total: Sum }],
    on_body = |out, _| {
        out.detail();
        out.child(&mut Listing, items(&["Pin", "Peg"]))?;
    },
);

report!(
    /// It has no columns.
    pub struct Letter {
        pub logo: Option<Image>,
    },
    main_file = Sale,
    on_body = |out, at| {
        if let Some(logo) = &self.logo {
            out.image(logo).right("Hardware");
        }
        out.text(&at.row.customer).center(&at.row.item).right(at.row.amount);
        out.text("Thank you");
    },
);

report!(
    /// A picture for each row.
    pub struct Slip {},
    main_file = Sale,
    on_body = |out, at| {
        let Sale { customer, date, item, amount, .. } = at.row;
        report_core::picture!(
            out,
            "
            Customer  ______________  Date    __/__/____
            --------------------------------------------
            Item      ______________  Due   _,___,___.__
            ",
            customer,
            date,
            item,
            amount,
        );
    },
);

pub struct Saved {
    pub path: PathBuf,
    pub warnings: Vec<String>,
    pub pages: u64,
    _folder: TempDir,
}

impl Saved {
    pub fn text(&self) -> String {
        std::fs::read_to_string(&self.path).unwrap()
    }
}

pub fn save<R: Report<Row = Sale>>(report: R, rows: Vec<Sale>, name: &str) -> Saved {
    save_with(report, rows, name, Options::new())
}

pub fn save_with<R: Report<Row = Sale>>(
    mut report: R,
    rows: Vec<Sale>,
    name: &str,
    options: Options<'_, Sale>,
) -> Saved {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    let summary = report.run(rows, Output::file(&path), options).unwrap();
    Saved { path, warnings: summary.warnings, pages: summary.pages, _folder: folder }
}

/// A PNG of two by two pixels in this colour, whose last pixel is clear.
pub fn png(color: [u8; 3]) -> Vec<u8> {
    use std::io::Write;
    let [red, green, blue] = color;
    let rows =
        [[0, red, green, blue, 255, red, green, blue, 255], [0, red, green, blue, 255, 0, 0, 0, 0]];
    let mut pixels = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
    pixels.write_all(rows.as_flattened()).unwrap();
    let header = b"\0\0\0\x02\0\0\0\x02\x08\x06\0\0\0".to_vec();
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    for (kind, data) in [(b"IHDR", header), (b"IDAT", pixels.finish().unwrap()), (b"IEND", vec![])]
    {
        let chunk = [kind.as_slice(), &data].concat();
        let mut sum = flate2::Crc::new();
        sum.update(&chunk);
        file.extend(
            [&(data.len() as u32).to_be_bytes(), chunk.as_slice(), &sum.sum().to_be_bytes()]
                .concat(),
        );
    }
    file
}
