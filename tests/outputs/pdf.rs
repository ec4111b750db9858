use crate::{common::tool, readers::*, reports::*};
use itertools::Itertools;
use report_core::{Font, Options, Paper, Theme, prelude::*};
use serde_json::Value;

/// Nothing is off the paper, and no word touches another.
fn assert_clear(words: &[Word], paper_width: f64) {
    for word in words {
        assert!(word.edges[0] > 40.0 && word.edges[2] < paper_width - 40.0, "{word:?}");
    }
    for (index, a) in words.iter().enumerate() {
        for b in &words[..index] {
            let apart = |low: usize| {
                a.edges[low + 2] <= b.edges[low] + 0.1 || b.edges[low + 2] <= a.edges[low] + 0.1
            };
            assert!(apart(0) || apart(1), "{a:?} overprints {b:?}");
        }
    }
}

fn info(saved: &Saved) -> Option<Vec<String>> {
    Some(lines(&stdout(tool("pdfinfo")?.arg(&saved.path))))
}

report!(
    struct Sixty {},
    title = "Sales",
    main_file = Sale,
    breaks = [region, customer],
    page_end = 60,
    columns = [item, amount { mask: "0.00", total: Sum }],
);

#[test]
fn declared_lines_give_the_pages_of_the_text() {
    let [text, pdf] = ["a.txt", "a.pdf"].map(|name| save(Sixty, sales(700), name));
    let Some(read) = pdf_text(&pdf.path) else { return };
    let pages = |text: &str| text.trim_end().split('\u{c}').map(lines).collect_vec();
    assert_eq!(pages(&read), pages(&text.text()));
    assert!(pdf.pages > 12);
}

report!(
    struct Short {},
    main_file = Sale,
    page_end = 1,
    on_body = |out, at| out.text(at.row.quantity),
);

#[test]
fn many_pages_stay_in_order() {
    let saved = save(Short, sales(1100), "a.pdf");
    let Some(text) = pdf_text(&saved.path) else { return };
    let pages = text.split_terminator('\u{c}').map(|page| page.trim().parse::<i32>().unwrap());
    assert_eq!(pages.collect_vec(), sales(1100).iter().map(|row| row.quantity).collect_vec());
}

#[test]
fn bookmarks_follow_the_breaks() {
    let saved = save(Sales, sales(300), "a.pdf");
    let (Some(mut qpdf), Some(text)) = (tool("qpdf"), pdf_text(&saved.path)) else { return };
    let json = stdout(qpdf.args(["--json", "--json-key=outlines"]).arg(&saved.path));
    let json: Value = serde_json::from_str(&json).unwrap();
    let pages = text.split('\u{c}').map(lines).collect_vec();
    let titles = |entries: &Value| {
        let title = |entry: &Value| {
            let title = entry["title"].as_str().unwrap().to_owned();
            assert!(
                pages[entry["destpageposfrom1"].as_u64().unwrap() as usize - 1].contains(&title)
            );
            title
        };
        entries.as_array().unwrap().iter().map(title).collect_vec()
    };
    assert_eq!(titles(&json["outlines"]), ["East", "North", "Süd"]);
    for region in json["outlines"].as_array().unwrap() {
        assert_eq!(titles(&region["kids"]), ["Alder", "Birch", "Cedar", "Elm", "Fir"]);
    }
    assert!(info(&saved).is_none_or(|info| info.contains(&"Title: Sales".into())));
}

report!(
    struct Wide {},
    main_file = Sale,
    columns = [region { width: 70 }, customer { width: 70 }, item { width: 70 }, amount],
);

#[test]
fn a_wide_report_is_turned_or_scaled() {
    for (paper, width) in [(Paper::A4, 841.89), (Paper::LETTER.portrait(), 612.0)] {
        let saved =
            save_with(Wide, items(&[&"W".repeat(70)]), "a.pdf", Options::new().paper(paper));
        let (Some(words), Some(info)) = (pdf_words(&saved.path), info(&saved)) else { return };
        assert!(
            info.iter().any(|line| line.starts_with(&format!("Page size: {width} x"))),
            "{info:?}"
        );
        assert!(words.iter().any(|word| word.text == "W".repeat(70)));
        assert!(words.iter().any(|word| word.text == "1.50"));
        assert_clear(&words, width);
    }
}

report!(
    struct Cramped {},
    main_file = Sale,
    columns = [
        item { width: 80 },
        amount { width: 3, mask: "#,##0.00", total: Sum },
        again { value: |row| row.amount, width: 3, mask: "#,##0.00", total: Sum },
    ],
    on_report_footer = |out, _| {
        out.text("left ".repeat(60)).center("middle ".repeat(40)).right("right ".repeat(50));
    },
);

#[test]
fn nothing_is_cut_or_overprinted() {
    let rows = ["123456789012.34", "1000"].map(|amount| sale("", "", &"word ".repeat(70), amount));
    let saved = save(Cramped, rows.to_vec(), "a.pdf");
    let Some(words) = pdf_words(&saved.path) else { return };
    let counts = words.iter().map(|word| word.text.as_str()).counts();
    let wanted =
        ["123,456,789,012.34", "1,000.00", "123,456,790,012.34", "word", "left", "middle", "right"];
    assert_eq!(wanted.map(|text| counts[text]), [2, 2, 2, 140, 60, 40, 50]);
    assert_clear(&words, 595.0);
}

#[test]
fn figures_line_up() {
    let rows = ["1111.11", "8.80", "-40.04"].map(|amount| sale("", "", "Bolt", amount));
    let Some(words) = pdf_words(&save(Listing, rows.to_vec(), "a.pdf").path) else { return };
    let edges =
        words.iter().filter(|word| word.text.contains('.')).map(|word| word.edges[2]).collect_vec();
    assert_eq!(edges.len(), 4);
    assert!(edges.iter().all(|edge| (edge - edges[0]).abs() < 0.05), "{edges:?}");
}

fn without_system_fonts() -> Options<'static, Sale> {
    Options::new().theme(Theme::new().system_fonts(false))
}

#[test]
fn the_built_in_font_is_copied_back_exactly() {
    let texts = ["a\\b (c", "€5 “Œuvre”", "Łódź", "Привет", "Ελλάδα", "שלום", "مرحبا", "x\u{301}y"];
    let saved = save_with(Listing, items(&texts), "a.pdf", without_system_fonts());
    assert_eq!(saved.warnings, [""; 0]);
    let Some(read) = pdf_text(&saved.path) else { return };
    for text in texts {
        assert!(read.contains(text), "{text} in {read}");
    }
    pdf_pixels(&saved.path);
}

#[test]
fn a_character_that_no_font_has_is_marked_and_reported() {
    let saved = save_with(Listing, items(&["a日b"]), "a.pdf", without_system_fonts());
    assert!(matches!(&saved.warnings[..], [only] if only.contains("U+65E5")));
    assert!(pdf_text(&saved.path).is_none_or(|text| text.contains("a日b")));
}

#[test]
fn installed_fonts_serve_other_scripts_and_themes() {
    let Some(mut list) = tool("fc-list") else { return };
    let installed = stdout(list.args(["--format", "%{family[0]}|%{lang}|\n"]));
    if !["Noto Serif|", "|ja|", "|hi|"].iter().all(|wanted| installed.contains(wanted)) {
        crate::common::skip::<()>("Noto Serif, or a font for Japanese or Hindi, is not installed");
        return;
    }
    let texts = ["Bolt", "日本語", "हिन्दी"];
    let options = Options::new().theme(Theme::new().font(Font::named("Noto Serif")));
    let saved = save_with(Listing, items(&texts), "a.pdf", options);
    assert_eq!(saved.warnings, [""; 0]);
    assert!(std::fs::metadata(&saved.path).unwrap().len() < 50_000, "only subsets are embedded");
    let (Some(read), Some(mut pdffonts)) = (pdf_text(&saved.path), tool("pdffonts")) else {
        return;
    };
    assert!(texts.iter().all(|text| read.contains(text)), "{read}");
    let fonts = stdout(pdffonts.arg(&saved.path));
    assert!(fonts.contains("NotoSerif-Bold") && !fonts.contains("DejaVu"), "{fonts}");
    pdf_pixels(&saved.path);
}

#[test]
fn a_huge_group_key_is_printed_whole_and_not_on_every_page() {
    let key = "word ".repeat(200_000);
    let saved = save(Sales, vec![sale(&key, "Alder", "Bolt", "1.50")], "a.pdf");
    let Some(text) = pdf_text(&saved.path) else { return };
    // Once in the header, and once in the subtotal.
    assert_eq!(text.matches("word").count(), 400_000);
}
