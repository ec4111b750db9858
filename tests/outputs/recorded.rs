//! Every example, and a sampler of every style, recorded in every format for a person to review.
//!
//! `INSTA_UPDATE=always` records them anew. The difference in git is then the change in the look.

use crate::{
    common::{example, tool},
    readers::{stdout, validate_workbook},
    reports::{Sale, png, sale, sales},
};
use report_core::{Font, Image, Paper, Theme, prelude::*};
use std::{fs, path::Path, process::Stdio};

const EXTENSIONS: [&str; 5] = ["txt", "csv", "html", "xlsx", "pdf"];

/// The file in words. `None` if the program that reads it is missing.
pub fn dump(path: &Path) -> Option<String> {
    let python = |script| {
        let mut python = tool("python3")?;
        python.env("PYTHONUTF8", "1").args(["-c", script]);
        Some(python)
    };
    Some(match path.extension()?.to_str()? {
        "xlsx" => stdout(python(include_str!("dump_xlsx.py"))?.arg(path)),
        "pdf" => {
            let mut mutool = tool("mutool")?;
            mutool
                .args(["draw", "-q", "-F", "trace"])
                .arg(path)
                .stdout(Stdio::piped())
                .stderr(Stdio::null());
            let (mut python, mut trace) =
                (python(include_str!("dump_pdf.py"))?, mutool.spawn().unwrap());
            let dump = stdout(python.stdin(trace.stdout.take()?));
            assert!(trace.wait().unwrap().success());
            dump
        }
        // The style sheet and the script are the same in every file, and are reviewed where they lie.
        "html" => {
            let html = fs::read_to_string(path).unwrap();
            let (start, end) = (html.find("*{box-sizing").unwrap(), html.find("</head>").unwrap());
            [&html[..start], "...\n", &html[end..]].concat()
        }
        _ => fs::read_to_string(path).unwrap().replace('\x0c', "<form feed>\n"),
    })
}

fn record(name: &str, mut write: impl FnMut(&Path)) {
    let folder = tempfile::tempdir().unwrap();
    for extension in EXTENSIONS {
        let path = folder.path().join(name).with_extension(extension);
        write(&path);
        if extension == "xlsx" {
            validate_workbook(&path);
        }
        let Some(dump) = dump(&path) else { continue };
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(format!("{name}.{extension}"), dump);
        });
    }
}

#[test]
fn examples() {
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap() {
        let file = entry.unwrap().file_name().into_string().unwrap();
        let Some(name) = file.strip_suffix(".rs") else { continue };
        record(name, |path| {
            let arguments: &[&str] = match name {
                "ledger" => &["examples/data/ledger.csv", "--output"],
                "northwind" => &["examples/data/shop", "--output"],
                "loan" => &[],
                _ => &["--output"],
            };
            stdout(example(name).args(arguments).arg(path));
        });
    }
}

const TEAL: Color = Color::hex(0x0b6b53);

report!(
    struct Parts {},
    main_file = u32,
    columns = [part { value: |n| n }, price { value: |n| n * 3, total: Sum }]
);

report!(
    struct Sampler {
        logo: Image,
        theme: Theme,
        page_end: usize,
    },
    main_file = Sale,
    theme = self.theme.clone(),
    paper = Paper::A5,
    page_end = self.page_end,
    page_width = 64,
    count_pages = true,
    breaks = [region { continued, carry_forward }, customer],
    columns = [
        date { mask: "d mmm", hide_repeats, style: Style::new().italic() },
        item { width: 14, link: |row| format!("https://example.com/{}", row.quantity) },
        note { value: |row| &row.item, width: 8, clip, align: Center },
        quantity { width: 4, total: Sum, style: Style::new().color(TEAL) },
        amount {
            mask: "#,##0.00;[Red](#,##0.00)",
            total: Sum,
            style: |row| Style::new().fill(Color::hex(0xfff3c4)).when(row.quantity > 300),
        },
    ],
    on_report_header = |out, _| {
        out.image(&self.logo).right("Beside the image");
        out.text("Left").center("Centre").right("Right");
        out.text("Bold").bold().right("and linked").link("https://example.com/");
        out.text("Italic and indented").italic().indent(4);
        out.text("Large").size(15.0).color(TEAL);
        out.text("Filled").fill(Color::hex(0xe0f2fe));
        out.text("Ruled").style(Style::new().rule_above().rule_below());
        out.text("A long line of prose that is wider than the page and so has to wrap at its edge, twice if it goes on like this for long enough.").right("Aside");
        out.rule();
        picture!(out, "Name      Amount\n----------------\n______  _,___.__", "Wraps down", 1234.5);
    },
    on_total = |out, _| {
        out.totals("A label that is too long for the room before the first total");
        let marked = Style::new().bold().size(7.0).rule_below().indent(2);
        out.blank().span(Self::DATE..=Self::NOTE, "Spanning").cell_style(Self::DATE, marked);
        out.blank().cell(Self::NOTE, "Crowded").cell(Self::QUANTITY, 123_456_789_012_u64);
        out.child(&mut Parts, [1, 2])?;
    },
    on_page_bottom = |out, at| out.blank().center(format_args!("{} of {}", at.page, at.pages)),
);

fn record_sampler(name: &str, theme: Theme, page_end: usize) {
    let mut rows = sales(12);
    rows.push(sale("Süd", "Fir", "Ελληνικά, кириллица and a word_too_long_for_its_column", "-7"));
    let logo = Image::from_bytes(png([220, 0, 0])).unwrap().height(20.0).description("Logo");
    let mut sampler = Sampler { logo, theme: theme.system_fonts(false), page_end };
    record(name, |path| drop(sampler.save(&rows, path).unwrap()));
}

#[test]
fn every_style_of_a_line_and_a_cell() {
    record_sampler("styles", Theme::new(), 40);
}

#[test]
fn every_style_of_a_theme_and_a_font_of_the_users_own() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, dejavu::serif::regular()).unwrap();
    let face = |bytes: &[u8]| Font::from_bytes(bytes).unwrap();
    let font = Font::open(&file)
        .unwrap()
        .bold(face(dejavu::serif::bold()))
        .italic(face(dejavu::serif::italic()));
    let theme = Theme::new()
        .font(font)
        .fallback_font(face(dejavu::sans_mono::regular()))
        .size(8.0)
        .accent(TEAL)
        .stripes(Color::hex(0xeeeeee))
        .title(Style::new().italic().size(20.0))
        .captions(Style::new().bold().rule_below())
        .heading(1, Style::new().fill(TEAL).color(Color::WHITE))
        .subtotal(2, Style::new().italic())
        .detail(Style::new().color(Color::GRAY))
        .total(Style::new().bold().size(11.0).rule_above());
    // More lines than a page can show, so that PDF takes what fits.
    record_sampler("theme", theme, 110);
}
