//! Paper, locales, themes, fonts and images as users make them.

use crate::{readers::*, reports::*};
use report_core::{
    Color, ErrorKind, Font, Image, Locale, Options, Output, Paper, Report, Style, Theme,
};

#[test]
fn paper_is_parsed() {
    let parsed = |text: &str| text.parse::<Paper>().map_err(|error| error.kind());
    assert_eq!(parsed("A4"), Ok(Paper::A4));
    assert_eq!(parsed("letter-landscape"), Ok(Paper::LETTER.landscape()));
    assert_eq!(parsed("portrait"), Ok(Paper::A4.portrait()));
    assert_eq!(parsed("280x210mm"), Ok(Paper::millimeters(280.0, 210.0)));
    for wrong in
        ["", "a9", "a4-sideways", "0x0mm", "40x40mm", "nanxnanmm", "infx100mm", "-landscape"]
    {
        assert_eq!(parsed(wrong), Err(ErrorKind::Usage), "{wrong}");
    }
}

#[test]
fn wrong_settings_are_errors() {
    let fails = |options| {
        let output = Output::writer(Vec::new(), report_core::Format::Pdf);
        Sales.run(sales(3), output, options).err().unwrap().to_string()
    };
    assert!(fails(Options::new().paper(Paper::A5.margin(70.0))).contains("margins"));
    assert!(fails(Options::new().paper(Paper::A5.margin(f32::NAN))).contains("margin"));
    let in_font = |font| Options::new().theme(Theme::new().font(font));
    assert!(
        fails(in_font(Font::named("No Such Face"))).contains("`No Such Face` is not installed")
    );
    assert!(fails(in_font(Font::from_bytes(b"OTTO and no more").unwrap())).contains("damaged"));
    assert!(Font::from_bytes(b"plain text").is_err());
    assert!(Image::from_bytes(b"GIF89a and some more bytes").is_err());
    assert!(Image::open("absent.png").unwrap_err().to_string().contains("absent.png"));
}

#[test]
fn a_locale_gives_marks_names_and_words() {
    let options = || Options::new().locale(Locale::named("de_DE.UTF-8").unwrap());
    let rows = vec![sale("Ost", "Alder", "Bolt", "1234.5")];
    let [pdf, html] =
        ["a.pdf", "a.html"].map(|name| save_with(Sales, rows.clone(), name, options()));
    assert!(html.text().contains("<html lang=\"de-DE\">"));
    for text in [pdf_text(&pdf.path), html_text(&html.path)].into_iter().flatten() {
        let lines = lines(&text);
        assert!(lines.contains(&"09 Mär 2024 Bolt 1 1.234,50 1234,500".into()), "{text}");
        assert_eq!(lines.last().unwrap(), "Gesamtsumme 1 1.234,50 1234,500");
    }
}

#[test]
fn a_region_has_its_own_marks() {
    let marks =
        |tag| Locale::named(tag).map(|locale| (locale.decimal_mark, locale.group_mark)).ok();
    assert_eq!(marks("es"), Some((',', '.')));
    assert_eq!(marks("es-mx"), Some(('.', ',')));
    assert_eq!(marks("de-CH"), Some(('.', '’')));
    assert_eq!(marks("xx"), None);
    assert_eq!(marks("de-XX"), None);
    let czech = Locale::named("cs-CZ").map(|locale| locale.days[0].to_lowercase()).ok();
    assert_eq!(czech.as_deref(), cfg!(feature = "locales").then_some("pondělí"));
}

#[test]
fn a_theme_colours_the_page() {
    let theme = Theme::new()
        .accent(Color::hex(0x008000))
        .stripes(Color::hex(0xffff00))
        .heading(2, Style::new().fill(Color::hex(0x00ffff)));
    let options = || Options::new().theme(theme.clone());
    let html = save_with(Sales, sales(60), "a.html", options()).text();
    assert!(["#008000", "#ffff00", "#00ffff"].iter().all(|color| html.contains(color)));
    let Some(pixels) = pdf_pixels(&save_with(Sales, sales(60), "a.pdf", options()).path) else {
        return;
    };
    for color in [[0, 128, 0], [255, 255, 0], [0, 255, 255]] {
        assert!(pixels.iter().filter(|pixel| **pixel == color).count() > 1000, "{color:?}");
    }
}

#[test]
fn logos_are_drawn() {
    let drawn = |bytes: Vec<u8>| {
        let logo = Image::from_bytes(bytes).unwrap().height(72.0);
        save(Letter { logo: Some(logo) }, items(&["Bolt"]), "a.pdf")
    };
    let red = |saved: &Saved| {
        pdf_text(&saved.path)?;
        Some(
            pdf_pixels(&saved.path)?
                .iter()
                .filter(|[r, g, b]| *r > 180 && *g < 60 && *b < 60)
                .count(),
        )
    };
    let from_png = drawn(png([220, 0, 0]));
    let Some(area) = red(&from_png) else { return };
    assert!((3000..4200).contains(&area), "three quarters of a square inch: {area}");

    // A JPEG of a red part of that page.
    let Some(mut pdftoppm) = crate::common::tool("pdftoppm") else { return };
    let part = ["-jpeg", "-r", "72", "-x", "52", "-y", "46", "-W", "16", "-H", "16"];
    let area =
        red(&drawn(pdftoppm.args(part).arg(&from_png.path).output().unwrap().stdout)).unwrap();
    assert!((5000..5500).contains(&area), "a square inch: {area}");
}

#[test]
fn a_photo_is_upright_whatever_its_orientation() {
    let drawn = |bytes: Vec<u8>| {
        let logo = Image::from_bytes(bytes).unwrap().height(72.0);
        save(Letter { logo: Some(logo) }, items(&["Bolt"]), "a.pdf")
    };
    // A JPEG twice as wide as it is high, which is red in its top left quarter alone.
    let Some(mut pdftoppm) = crate::common::tool("pdftoppm") else { return };
    let page = drawn(png([220, 0, 0]));
    let part = ["-jpeg", "-r", "72", "-x", "68", "-y", "106", "-W", "32", "-H", "16"];
    let stored = pdftoppm.args(part).arg(&page.path).output().unwrap().stdout;
    // The red quarter's column and row, in halves of the upright picture, by EXIF's number.
    let corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0), (1, 0), (1, 1), (0, 1)];
    for (orientation, corner) in (1..).zip(corners) {
        let entry = [b"\x01\x12\0\x03\0\0\0\x01\0".as_slice(), &[orientation], &[0; 6]].concat();
        let head = b"\xff\xd8\xff\xe1\0\x22Exif\0\0MM\0*\0\0\0\x08\0\x01";
        let pixels = pdf_pixels(&drawn([head, &entry[..], &stored[2..]].concat()).path).unwrap();
        let width = if orientation > 4 { 36 } else { 144 };
        let is_red = |(column, row): (usize, usize)| {
            let [red, green, _] =
                pixels[(43 + 18 + 36 * row) * 596 + 47 + width / 4 + width / 2 * column];
            red > 180 && green < 60
        };
        let red: Vec<_> =
            [(0, 0), (1, 0), (0, 1), (1, 1)].into_iter().filter(|at| is_red(*at)).collect();
        assert_eq!(red, [corner], "orientation {orientation}");
    }
}
