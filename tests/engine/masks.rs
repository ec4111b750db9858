//! Masks.

use crate::dec;
use report_core::{Locale, Mask, prelude::*};

#[test]
fn numbers() {
    let cases = [
        ("#,##0.00", "1234567.891", "1,234,567.89"),
        ("#,##0.00", "0.005", "0.01"),
        ("#,##0.00", "-0.005", "-0.01"),
        ("#,##0.00", "-0.004", "0.00"),
        ("#,##0.00", "999.995", "1,000.00"),
        ("0", "2.5", "3"),
        ("0", "-2.5", "-3"),
        ("#,##0", "79228162514264337593543950335", "79,228,162,514,264,337,593,543,950,335"),
        ("0.00", "0.0000000000000000000000000001", "0.00"),
        ("$#,##0.00;($#,##0.00);-", "-1200", "($1,200.00)"),
        ("$#,##0.00;($#,##0.00);-", "0", "-"),
        ("$#,##0.00;($#,##0.00);-", "-0.001", "-"),
        ("$0.00", "-5", "-$5.00"),
        ("0.00_);[Red](0.00)", "1", "1.00 "),
        ("0.0%", "0.12345", "12.3%"),
        ("0.0%", "3", "300.0%"),
        ("0%", "79228162514264337593543950335", "7922816251426433759354395033500%"),
        ("000000", "42", "000042"),
        ("000-0000", "5551234", "555-1234"),
        ("0.0#", "1.5", "1.5"),
        ("0.##", "2.001", "2"),
        ("#.00", "0.5", ".50"),
        ("#,##0,\" k\"", "1234567", "1,235 k"),
        ("0.00 €", "3", "3.00 €"),
    ];
    for (mask, number, expected) in cases {
        assert_eq!(Mask::new(mask).unwrap().format(dec(number)), expected, "{number} as {mask}");
    }
    assert_eq!(mask!("0.00").format(2.675_f64), "2.68");
    assert_eq!(mask!("0.00").format(1e-40_f64), "0.00");
    assert_eq!(mask!("0.00").format(f64::INFINITY), "inf");
    assert_eq!(mask!("0.00").format(None::<u8>), "");
}

#[test]
fn dates_and_times() {
    let moment = Date::constant(2024, 3, 5).at(0, 7, 9, 250_000_000);
    let cases = [
        ("dd/mm/yyyy", "05/03/2024"),
        ("d mmm yy", "5 Mar 24"),
        ("dddd, mmmm d", "Tuesday, March 5"),
        ("hh:mm", "00:07"),
        ("h:mm:ss.00 AM/PM", "12:07:09.25 AM"),
        ("yyyy-mm-dd\"T\"hh:mm", "2024-03-05T00:07"),
    ];
    for (mask, expected) in cases {
        assert_eq!(Mask::new(mask).unwrap().format(moment), expected);
    }
}

report!(
    struct InGerman {},
    main_file = (Date, Decimal),
    locale = "de-DE",
    columns = [
        day { value: |row| row.0, mask: "d. mmmm" },
        sum { value: |row| row.1, mask: "#,##0.00", total: Sum }
    ],
    on_report_footer = |out, at| out.text(out.format(mask!("#,##0.0"), at.running.sum())),
    page_end = 8,
);

#[test]
fn the_locale_supplies_marks_names_and_words() {
    let rows = [(Date::constant(2024, 3, 5), dec("1234.5"))];
    let text = InGerman.to_text(rows).unwrap();
    assert!(
        text.contains("Seite 1") && text.contains("5. März") && text.ends_with("1.234,5\n"),
        "{text}"
    );

    let mut locale = Locale::default();
    locale.words.grand_total = "All told".into();
    let text = crate::text_with(&mut InGerman, rows, Options::new().locale(locale)).unwrap();
    assert_eq!(crate::body(&text), "5. March 1,234.50|All told 1,234.50|1,234.5");
}

proptest::proptest! {
    #![proptest_config(crate::common::seeded(2000))]

    #[test]
    fn a_mask_rounds_as_decimals_do(mantissa: i64, scale in 0..20u32, places in 0..8usize) {
        let number = Decimal::new(mantissa, scale);
        let unit = 10i128.pow(scale.saturating_sub(places as u32));
        let rounded = (i128::from(mantissa).abs() + unit / 2) / unit * i128::from(mantissa.signum());
        let shown = Mask::new(&format!("#,##0.{}", "0".repeat(places))).unwrap().format(number);
        let read = dec(shown.replace(',', "").trim_end_matches('.'));
        proptest::prop_assert_eq!(read, Decimal::from_i128_with_scale(rounded, scale.min(places as u32)));
        proptest::prop_assert_eq!(shown.starts_with('-'), rounded < 0);
    }

    #[test]
    fn no_mask_panics(source in "[0#,.;%dmyhsAP/\"\\\\_\\[\\]é -]{0,12}", number: i64) {
        if let Ok(mask) = Mask::new(&source) {
            proptest::prop_assert_eq!(mask.as_str(), &source);
            mask.format(Decimal::new(number, 3));
            mask.format(Date::MIN.at(23, 59, 59, 0));
        }
    }
}

#[test]
fn a_comma_that_is_meant_as_a_decimal_mark_is_refused() {
    for slip in ["0,00", "0,0%", "#,00", "#0,00 €", "0.00;(0,00)"] {
        assert!(Mask::new(slip).unwrap_err().to_string().contains("`.` before decimals"), "{slip}");
    }
    for (short, expected) in
        [("#,#", "1,235"), ("#,0", "1,235"), ("0,000", "1,235"), ("0,0.0", "1,234.5")]
    {
        assert_eq!(Mask::new(short).unwrap().format(dec("1234.5")), expected);
    }
}

#[test]
fn masks_that_are_pasted_from_a_spreadsheet() {
    const ACCOUNTING: &str = r#"_($* #,##0.00_);_($* (#,##0.00);_($* "-"??_);_(@_)"#;
    let cases = [
        ("0%;;", "0.25", "25%"),
        ("0%;;", "-0.25", ""),
        ("0%;;", "0", ""),
        ("#,##0.00 [$€-407]", "1234.5", "1,234.50 €"),
        ("[$£-809]#,##0", "-5", "-£5"),
        (ACCOUNTING, "1234.5", " $ 1,234.50 "),
        (ACCOUNTING, "-1234.5", " $ (1,234.50)"),
        (ACCOUNTING, "0", " $ -   "),
        ("0.0?", "1.25", "1.25"),
        ("#,##,##0", "1234567", "12,34,567"),
        ("##,##,##,##0.00", "-123456789012", "-1,23,45,67,89,012.00"),
        ("#,##,##0", "999", "999"),
        ("[h]:mm", "1.5", "36:00"),
        ("[h]:mm", "0.3333333333", "8:00"),
        ("[hh]:mm:ss", "-0.0625", "-01:30:00"),
        ("[mm]:ss.0", "0.0417", "60:02.9"),
    ];
    for (mask, number, expected) in cases {
        assert_eq!(Mask::new(mask).unwrap().format(dec(number)), expected, "{number} as {mask}");
    }
    let day = Date::constant(2026, 3, 5);
    assert_eq!(mask!("m/d/yyyy;@").format(day), "3/5/2026");
    assert_eq!(mask!("[$-409]d-mmm-yy;@").format(day), "5-Mar-26");

    report!(
        struct Worked {},
        main_file = u32,
        columns = [
            clocked { value: |hours| Time::constant(*hours as i8, 30, 0, 0), mask: "[h]:mm" },
            days {
                value: |hours| Decimal::from(*hours) / Decimal::from(24),
                round: 12,
                mask: "[h]:mm",
                total: Sum
            },
        ],
    );
    assert_eq!(
        crate::body(&Worked.to_text([10, 20]).unwrap()),
        "10:30 10:00|20:30 20:00|Grand total 30:00"
    );
}

#[test]
fn a_month_name_takes_the_form_of_its_place() {
    report!(
        struct Dates {
            locale: Locale,
        },
        main_file = Date,
        locale = self.locale.clone(),
        columns = [
            day { value: |day| day, mask: "d mmmm" },
            month { value: |day| day, mask: "mmmm yyyy" }
        ],
    );
    let printed =
        |locale| crate::body(&Dates { locale }.to_text([Date::constant(2026, 3, 5)]).unwrap());
    let mut polish = Locale::named("pl").unwrap();
    assert_eq!(printed(polish.clone()), "5 marca marzec 2026");
    assert_eq!(printed(Locale::named("fi").unwrap()), "5 maaliskuuta maaliskuu 2026");
    assert_eq!(printed(Locale::named("de").unwrap()), "5 März März 2026");
    #[cfg(feature = "locales")]
    assert_eq!(printed(Locale::named("ru-RU").unwrap()).to_lowercase(), "5 марта март 2026");
    polish.months[2] = "III".into();
    assert_eq!(printed(polish), "5 III III 2026");
}

#[test]
fn a_locale_and_a_paper_may_be_named_by_a_field() {
    report!(
        struct Priced {
            tag: String,
            size: Option<&'static str>,
        },
        main_file = Decimal,
        locale = self.tag,
        paper = self.size,
        columns = [price { value: |price| price, mask: "#,##0.00" }],
    );
    let text =
        |tag: &str, size| Priced { tag: tag.into(), size }.to_text([Decimal::new(123_450, 2)]);
    assert!(text("de", None).unwrap().contains("1.234,50"));
    assert!(text("en", Some("a5")).unwrap().contains("1,234.50"));
    assert!(text("klingon", None).unwrap_err().to_string().contains("klingon"));
    assert!(text("en", Some("napkin")).unwrap_err().to_string().contains("napkin"));
}
