//! Charts, and bars in cells.

use crate::{common::seeded, readers::*};
use itertools::Itertools;
use proptest::{collection::vec, option, prelude::*};
use report_core::{Locale, blocks::*, prelude::*};
use std::{fs, io::Read};

report!(
    struct Charts {
        share: f32,
    },
    main_file = Chart,
    page_width = 40,
    on_body = |out, at| {
        out.block(percent(self.share)).chart(at.row);
    },
);

const FULL: Charts = Charts { share: 100.0 };

fn profit() -> Chart {
    Chart::columns([("North", Some(1200)), ("South", Some(-400)), ("West", None)])
        .title("Profit <net>")
}

#[test]
fn text_has_rows_of_bars_with_their_figures() {
    let expected = "\
Profit <net>
North  1,200         ███████████████████
South   -400  ░░░░░░░
West
";
    assert_eq!({ FULL }.to_text([profit()]).unwrap(), expected);
}

#[test]
fn an_axis_has_round_steps_in_the_mask_and_the_locale() {
    let file = tempfile::Builder::new().suffix(".pdf").tempfile().unwrap();
    let options = Options::new().locale(Locale::named("de").unwrap());
    { FULL }.run([profit().mask(mask!("#,##0.00€"))], Output::file(file.path()), options).unwrap();
    let Some(words) = pdf_words(file.path()) else { return };
    let axis = words
        .iter()
        .filter(|word| word.edges[2] < 90.0 && word.text.contains('€'))
        .sorted_by_key(|word| word.edges[1] as u32);
    assert_eq!(
        axis.map(|word| &word.text).collect_vec(),
        ["1.500€", "1.000€", "500€", "0€", "-500€"]
    );
}

#[test]
fn html_says_the_figures_and_a_workbook_has_a_real_chart() {
    let folder = tempfile::tempdir().unwrap();
    let [html, xlsx] = ["chart.html", "chart.xlsx"].map(|name| folder.path().join(name));
    for path in [&html, &xlsx] {
        { FULL }.save([profit()], path).unwrap();
    }
    assert!(fs::read_to_string(&html).unwrap().contains(
        r#"role="img" aria-label="Profit &lt;net&gt;; North: 1,200; South: -400; West: ""#
    ));
    assert!(html_text(&html).is_none_or(|text| text.contains("South")));
    let (mut book, mut chart) =
        (zip::ZipArchive::new(fs::File::open(&xlsx).unwrap()).unwrap(), String::new());
    book.by_name("xl/charts/chart1.xml").unwrap().read_to_string(&mut chart).unwrap();
    assert!(
        chart.contains("<c:barChart>")
            && chart.contains("'Chart data'!$B$2:$B$4")
            && chart.contains("<c:v>-400</c:v>"),
        "{chart}"
    );
}

#[test]
fn what_cannot_be_drawn_is_an_error() {
    let cases = [
        (Chart::pie([("Loss", -1)]), "`Loss` is negative"),
        (Chart::pie([("A", 1)]).series("More", [("A", 2)]), "a pie takes one"),
        (Chart::pie([("A", Decimal::MAX), ("B", Decimal::MAX)]), "more than 28 digits"),
        (Chart::bars([("A", "many")]), "`many` is not a number"),
        (Chart::lines([("A", f64::NAN)]), "is not a number"),
        (Chart::bars([("A", 1)]).key_mask(mask!("mmm")), "cannot print text"),
        (Chart::lines((0..6000).map(|n| (n, n))), "over 5000 keys"),
    ];
    for (chart, fault) in cases {
        let error = { FULL }.to_text([chart.title("Sales")]).unwrap_err().to_string();
        assert!(error.contains(fault) && error.contains("chart `Sales`"), "{error}");
    }
}

#[test]
fn a_cell_has_a_bar_in_proportion() {
    report!(
        struct Bars {},
        main_file = i32,
        columns = [auto { value: |n| n, bar }, set { value: |n| n, bar: 40 }]
    );
    assert_eq!(
        lines(&Bars.to_text([20, 10, -4]).unwrap())[2..],
        ["██████████ 20 █████ 20", "█████ 10 ███ 10", "░░ -4 ░ -4"]
    );
}

#[test]
fn the_bars_of_a_cross_tab_have_one_scale() {
    report!(
        struct Bars {},
        main_file = u8,
        summary = 1,
        breaks = [all { key: |_| "All" }],
        across = n { key: |n| *n },
        columns = [sum { value: |n| n, total: Sum, across, bar }]
    );
    assert_eq!(lines(&Bars.to_text([10, 20]).unwrap())[2], "All █████ 10 ██████████ 20");
}

#[test]
fn small_numbers_keep_their_digits() {
    let chart = Chart::bars([("A", Decimal::new(25, 9))]);
    assert!({ FULL }.to_text([chart]).unwrap().starts_with("A  0.000000025  █"));
}

#[test]
fn an_axis_has_no_step_that_its_mask_would_round() {
    let file = tempfile::Builder::new().suffix(".html").tempfile().unwrap();
    let height_of = |number: f64| {
        let chart = Chart::columns([("A", number)]).mask(mask!("0"));
        { FULL }.save([chart], file.path()).unwrap();
        let html = fs::read_to_string(file.path()).unwrap();
        let corners = html.split("<polygon points=\"").nth(1).unwrap().split(['"', ' ', ',']);
        let corners = corners.take(8).map(|it| it.parse::<f64>().unwrap()).collect_vec();
        corners[1] - corners[5]
    };
    assert!((height_of(0.4) / height_of(1.0) - 0.4).abs() < 0.01);
}

#[test]
fn charts_side_by_side_are_all_drawn_for_their_room() {
    report!(
        struct Three {},
        main_file = u8,
        columns = [
            a { value: |_| "A wide column of text, to share" },
            b { value: |n| n },
            c { value: |n| n }
        ],
        on_total = |out, _| {
            let mut row = out.row();
            row.block(percent(50.0)).chart(&profit());
            row.block(Fill).chart(&profit());
            row.block(Fill).chart(&profit());
        },
    );
    let folder = tempfile::tempdir().unwrap();
    let [html, xlsx] = ["chart.html", "chart.xlsx"].map(|name| folder.path().join(name));
    for path in [&html, &xlsx] {
        Three.save([1], path).unwrap();
    }
    let book = zip::ZipArchive::new(fs::File::open(&xlsx).unwrap()).unwrap();
    assert_eq!(
        book.file_names().flatten().filter(|name| name.starts_with("xl/charts/")).count(),
        3
    );
    let html = fs::read_to_string(&html).unwrap();
    let views = html.split("class=\"chart\" viewBox=\"0 0 ").skip(1);
    let widths = views.map(|view| view.split(' ').next().unwrap().parse::<f64>().unwrap());
    let widths = widths.collect_vec();
    assert_eq!(widths, [widths[0], widths[0] / 2.0, widths[0] / 2.0]);
}

fn charts() -> impl Strategy<Value = Chart> {
    let label = prop_oneof!["[A-Z][a-z]{1,9}", "[A-Z][a-z]{3,12} [a-z]{2,12}"];
    let rows = vec((label, vec(option::weighted(0.9, -300..1000i64), 3)), 0..70);
    (rows, 0..4, 1..=3usize, any::<bool>(), -20..22i32).prop_map(
        |(rows, kind, count, is_stacked, power)| {
            let unit = Decimal::from_scientific(&format!("1e{power}")).unwrap();
            let series = |series: usize| {
                let number =
                    move |n: i64| Decimal::from(if kind == 3 { n.abs() } else { n }) * unit;
                rows.iter()
                    .map(move |(label, numbers)| (label.clone(), numbers[series].map(number)))
            };
            let first =
                [Chart::bars, Chart::columns, Chart::lines, Chart::pie][kind as usize](series(0))
                    .name("First series");
            let chart = (1..if kind == 3 { 1 } else { count })
                .fold(first, |chart, more| chart.series("Another series", series(more)));
            if is_stacked { chart.stacked() } else { chart }.title("A title that is rather long")
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_time: 20_000, ..seeded(120) })]

    #[test]
    fn labels_never_collide_nor_leave_their_block(chart in charts(), share in 45.0..100.0f32) {
        let file = tempfile::Builder::new().suffix(".pdf").tempfile().unwrap();
        Charts { share }.to_text([chart.clone()]).unwrap();
        Charts { share }.save([chart], file.path()).unwrap();
        let right = 47.5 + 500.3 * f64::from(share) / 100.0;
        for page in pdf_pages(file.path()).into_iter().flatten() {
            prop_assert!(page.iter().all(|word| word.edges[0] > 47.0 && word.edges[2] < right + 0.5), "{:?}", page);
            for [a, b] in page.iter().array_combinations() {
                let meet = (0..2).all(|side| a.edges[side].max(b.edges[side]) + 0.3 < a.edges[side + 2].min(b.edges[side + 2]));
                prop_assert!(!meet, "{:?} meets {:?}", a, b);
            }
        }
    }
}
