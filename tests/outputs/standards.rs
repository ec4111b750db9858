//! PDF/A, PDF/UA and Factur-X, held to veraPDF and to the standard's own rules.

use crate::{
    common::{checker, example, skip, tool},
    readers::*,
    reports::png,
};
use itertools::Itertools;
use report_core::{Error, Font, Image, Out, Theme, blocks::*, prelude::*};
use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
    sync::Mutex,
};

/// veraPDF must pass every PDF in the folder.
fn validate(standards: &str, folder: &Path) {
    // Its first run sets it up.
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let (Some(verapdf), Some(_)) = (checker("verapdf"), tool("javac")) else { return };
    let files: Vec<PathBuf> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    let _turn = ONE_AT_A_TIME.lock();
    let output = Command::new(verapdf).arg(standards).args(&files).output().unwrap();
    let [said, errors] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{said}{errors}");
    assert_eq!(said.matches("PASS").count(), files.len() * standards.split(',').count());
    files.iter().for_each(|file| _ = pdf_text(file));
}

/// The elements and their text, as a screen reader meets them.
fn structure(path: &Path) -> Option<Vec<String>> {
    let tree = stdout(tool("pdfinfo")?.arg("-struct-text").arg(path));
    let name = |line: &str| line.split(" (").next().unwrap().trim_end_matches(':').to_owned();
    Some(
        tree.lines()
            .map(str::trim)
            .map(|line| if line.starts_with(['"', '/']) { line.into() } else { name(line) })
            .collect(),
    )
}

fn both<'a, Row>() -> Options<'a, Row> {
    Options::new().pdf_a().pdf_ua()
}

#[test]
fn every_example_meets_both_standards() {
    let folder = tempfile::tempdir().unwrap();
    let run = |name: &str, arguments: &[&str], flag, file: String| {
        stdout(
            example(name)
                .args(arguments)
                .args(["--pdf-a", "--pdf-ua", flag])
                .arg(folder.path().join(file)),
        );
    };
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap() {
        let file = entry.unwrap().file_name().into_string().unwrap();
        match file.strip_suffix(".rs") {
            // The first has no command line.
            None | Some("loan") => {}
            Some("labels") if cfg!(not(feature = "barcodes")) => {}
            Some(name @ "ledger") => {
                run(name, &["examples/data/ledger.csv"], "--output", format!("{name}.pdf"))
            }
            Some(name @ "northwind") => {
                run(name, &["examples/data/shop"], "--output", format!("{name}.pdf"))
            }
            Some(name) => run(name, &[], "--output", format!("{name}.pdf")),
        }
    }
    for name in ["sales", "invoices", "dashboard"] {
        run(name, &["--where", "country = Nowhere"], "--output", format!("no-{name}.pdf"));
    }
    run(
        "statement",
        &["--author", "Quayside & Co <sales>", "--date", "2026-03-31"],
        "--burst",
        "burst-{}.pdf".into(),
    );
    validate("3u,ua1", folder.path());
}

report!(
    struct Parts {},
    main_file = u32,
    columns = [part { value: |n| n }, weight { value: |n| n * 10, total: Sum }]
);

report!(
    struct Everything {},
    main_file = (&'static str, u32),
    watermark = "DRAFT",
    letterhead = Image::from_bytes(png([240, 240, 250]))?,
    page_end = 20,
    breaks = [outer { key: |_| 1 }, name { key: |row| row.0, carry_forward }],
    columns = [
        name { value: |row| row.0, link: |_| "https://example.com/a b", below: |_| "note" },
        amount { value: |row| row.1, total: Sum, under: "Figures", bar },
    ],
    on_sub_header(outer) = |_, _| {},
    on_body = |out, at| {
        out.detail();
        out.text("Plain, ").then("then bold", Style::new().bold().underline()).right("aside");
        out.child(&mut Parts, 0..at.row.1 % 3).map(drop)
    },
    on_total = |out, _| {
        out.totals("All").cell(Self::NAME, "in a column").right("at the right");
        let mut row = out.row();
        row.block(Fit).turned().text("Turned").link("mailto:a@example.com");
        row.block(Fill).style(Style::new().border().rounded(mm(2.0))).pair("Due", 5);
        row.block(Fill).chart(&Chart::pie([("A", 1), ("B", 2)]));
        out.place(mm(20.0), mm(5.0), mm(50.0)).image(&Image::from_bytes(png([9, 9, 9]))?.description("A dot")).right("Beside");
        Ok(())
    },
    on_page_bottom = |out, at| out.text(format_args!("{} of {}", at.page, at.pages)).link("https://example.com"),
);

#[test]
fn so_does_a_report_with_everything_in_any_script() {
    report!(
        struct Wide {},
        main_file = (u32, u32),
        breaks = [row { key: |row| row.0 }],
        summary = row,
        across = key { key: |row| row.1 },
        columns = [sum { value: |_| 1_000_000, total: Sum, across }],
    );
    if tool("fc-list").is_none_or(|mut list| stdout(list.arg(":lang=ja")).is_empty()) {
        return skip("no Japanese font is installed").unwrap_or_default();
    }
    let folder = tempfile::tempdir().unwrap();
    let names = [
        "شركة النور للتجارة لا",
        "請求書と領収書",
        "क्षत्रिय किताब",
        "Zoe\u{308} (soft\u{ad}ware)\u{feff}",
    ];
    Everything
        .run(
            names.into_iter().cartesian_product(1..8),
            Output::file(folder.path().join("all.pdf")),
            both(),
        )
        .unwrap();
    Wide.run(
        (0..50).cartesian_product(0..30),
        Output::file(folder.path().join("wide.pdf")),
        both(),
    )
    .unwrap();
    validate("3u,ua1", folder.path());
}

#[test]
fn a_reader_meets_headings_cells_and_blocks_in_order_and_no_page_furniture() {
    report!(
        struct Small {},
        main_file = (&'static str, u32),
        breaks = [city { key: |row| row.0 }],
        page_end = 8,
        columns = [item { value: |_| "Nut" }, units { value: |row| row.1, total: Sum }],
        on_total = |out, _| {
            out.totals("All");
            let mut row = out.row();
            let mut left = row.block(Fill);
            left.text("Left 1");
            left.text("Left 2");
            row.block(Fill).pair("Due", 5);
        },
    );
    let file = tempfile::Builder::new().suffix(".pdf").tempfile().unwrap();
    let summary = Small
        .run(
            (1..=4).map(|units| ("Reno", units)),
            Output::file(file.path()),
            Options::new().pdf_ua(),
        )
        .unwrap();
    let Some(read) = structure(file.path()) else { return };
    let row = |units| format!(r#"TR TD "Nut" TD "{units}" "#);
    let expected = [
        r#"Document H1 "Small" P "Page 1" Table TR TH /Scope /Column "Item" TH /Scope /Column "Units" "#,
        r#"TR TH /Scope /Row /ColSpan 2 H2 "Reno" "#,
        &(1..=4).map(row).join(""),
        r#"TR TH /Scope /Row "Total Reno" TD "10" TR TH /Scope /Row "All" TD "10" "#,
        r#"P "Left 1" P "Left 2" Table TR TH /Scope /Row "Due" TD "5""#,
    ];
    assert!(summary.pages > 1);
    assert_eq!(read.iter().filter(|element| *element != "TBody").join(" "), expected.concat());
}

report!(
    struct One {
        write: fn(&mut Out<'_>) -> Result<(), Error>,
    },
    main_file = u32,
    theme = Theme::new().system_fonts(false),
    on_body = |out, _| (self.write)(out),
);

fn refusal(write: fn(&mut Out<'_>) -> Result<(), Error>, options: Options<'_, u32>) -> String {
    let folder = tempfile::tempdir().unwrap();
    let error = One { write }
        .run([1, 2], Output::file(folder.path().join("one.pdf")), options)
        .unwrap_err();
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    error.to_string()
}

/// The built-in font, with these embedding rights.
fn font_with_rights(rights: u16) -> Font {
    let mut bytes = dejavu::sans::regular().to_vec();
    let record = bytes.windows(4).position(|tag| tag == b"OS/2").unwrap();
    let table = u32::from_be_bytes(bytes[record + 8..record + 12].try_into().unwrap()) as usize;
    bytes[table + 8..table + 10].copy_from_slice(&rights.to_be_bytes());
    Font::from_bytes(bytes).unwrap()
}

#[test]
#[allow(clippy::unit_arg, reason = "each handler is one call")]
fn what_would_break_a_claim_is_an_error_with_its_mend() {
    // The header of a JPEG with four components, which is all that the writer reads.
    const CMYK: &[u8] = b"\xff\xd8\xff\xc0\x00\x14\x08\x00\x01\x00\x01\x04\x01\x11\x00\x02\x11\x00\x03\x11\x00\x04\x11\x00\xff\xd9";
    let text: fn(&mut Out<'_>) -> _ = |out| Ok(_ = out.text("Text"));
    let cases = [
        (
            refusal(|out| Ok(_ = out.text("請")), Options::new().pdf_a()),
            "PDF/A: no font has U+8ACB (請); install",
        ),
        (refusal(|out| Ok(_ = out.text("請")), Options::new().pdf_ua()), "PDF/UA: no font has"),
        (
            refusal(|out| Ok(_ = out.image(&Image::from_bytes(png([0; 3]))?)), both()),
            "no description; give it one",
        ),
        (
            refusal(|out| Ok(_ = out.image(&Image::from_bytes(CMYK)?)), Options::new().pdf_a()),
            "CMYK JPEG; convert it",
        ),
        (
            refusal(text, both().theme(Theme::new().font(font_with_rights(0x0100)))),
            "DejaVuSans forbids embedding a subset",
        ),
        (
            refusal(text, both().theme(Theme::new().font(font_with_rights(0x0002)))),
            "may be embedded; choose another",
        ),
        (refusal(|out| Ok(out.attach("../a.txt", "a")), Options::new()), "with no folder"),
        (refusal(|out| Ok(out.attach("a.txt", "a")), Options::new()), "two files named `a.txt`"),
        (
            refusal(|out| Ok(out.attach_factur_x("<a/>")), Options::new()),
            "is no `CrossIndustryInvoice`",
        ),
        (
            refusal(|out| Ok(out.attach_factur_x(INVOICE)), Options::new()),
            "one Factur-X invoice; burst",
        ),
    ];
    for (error, fault) in cases {
        assert!(error.contains(fault), "{error}");
    }
}

const INVOICE: &str = include_str!("factur-x.xml");

report!(
    struct Invoices {},
    main_file = u32,
    author = "Quayside Provisions GmbH",
    subject = Some("Coffee"),
    keywords = "invoice, März",
    date = Date::constant(2026, 3, 31),
    pdf_ua = true,
    breaks = [number { key: |n| *n }],
    on_sub_header(number) = |out, at| {
        out.title(format_args!("Invoice {}", at.key));
        out.attach_factur_x(INVOICE.replace("NUMBER", at.label));
        out.attach(&format!("Übersicht {}.csv", at.key), "a,b\n");
    },
);

#[test]
fn each_invoice_of_a_burst_has_its_own_xml() {
    let folder = tempfile::tempdir().unwrap();
    let run = || {
        Invoices.run([71, 72], Output::burst(folder.path().join("{}.pdf")), Options::new()).unwrap()
    };
    let (files, first) = (run().files, fs::read(folder.path().join("72.pdf")).unwrap());
    assert_eq!(fs::read(&run().files[1]).unwrap(), first);
    validate("3u,ua1", folder.path());
    let (Some(mut detach), Some(mut info), Some(mut meta)) =
        (tool("pdfdetach"), tool("pdfinfo"), tool("pdfinfo"))
    else {
        return;
    };
    assert_eq!(
        lines(&stdout(detach.args(["-list", "-enc", "UTF-8"]).arg(&files[1])))[1..],
        ["1: factur-x.xml", "2: Übersicht 72.csv"]
    );
    let xml =
        stdout(tool("pdfdetach").unwrap().args(["-save", "1", "-o", "/dev/stdout"]).arg(&files[1]));
    assert_eq!(xml, INVOICE.replace("NUMBER", "72"));
    assert!(stdout(meta.arg("-meta").arg(&files[1])).contains("<fx:ConformanceLevel>EN 16931<"));
    let said = lines(&stdout(info.args(["-isodates", "-enc", "UTF-8"]).arg(&files[1])));
    for fact in [
        "Author: Quayside Provisions GmbH",
        "Subject: Coffee",
        "Keywords: invoice, März",
        "CreationDate: 2026-03-31T00:00:00",
    ] {
        assert!(said.iter().any(|line| line.starts_with(fact)), "{said:?}");
    }

    let (Some(check), Some(mut python)) = (checker("facturx_check.py"), tool("python3")) else {
        return;
    };
    if !python.args(["-c", "import facturx, saxonche"]).output().unwrap().status.success() {
        return skip("Python's factur-x and saxonche are not installed").unwrap_or_default();
    }
    assert!(stdout(tool("python3").unwrap().arg(check).arg(&files[1])).contains(": 0 failed"));
}

#[test]
fn other_formats_say_that_they_hold_no_attachments() {
    let summary =
        Invoices.run([71], Output::writer(std::io::sink(), Format::Html), Options::new()).unwrap();
    assert_eq!(summary.warnings, ["only a PDF holds attached files, so they were left out"]);
}
