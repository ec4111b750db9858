//! Random trees of blocks on random pages: every text is printed once, in its block, over no other.

use crate::{
    common::seeded,
    readers::{Word, html_text, pdf_pages, sheets},
    recorded::dump,
    reports::png,
};
use itertools::Itertools;
use proptest::{collection::vec, option, prelude::*};
use report_core::{Image, Out, Output, Paper, blocks::*, prelude::*};
use std::collections::BTreeMap;

#[derive(Clone, Debug)]
enum Part {
    /// So many words, in type of this size.
    Text(usize, f32),
    Runs(usize),
    Pair,
    Space(f32),
    /// An image of this height, with a word beside it.
    Image(f32),
    /// A child report with so many rows.
    Child(usize),
    Row(Vec<Shape>),
}

#[derive(Clone, Debug)]
struct Shape {
    width: Width,
    padding: Option<f32>,
    height: f32,
    has_border: bool,
    is_turned: bool,
    align: Align,
    vertical_align: VerticalAlign,
    parts: Vec<Part>,
}

fn parts() -> impl Strategy<Value = Vec<Part>> {
    let line = prop_oneof![
        4 => (1..12usize, 7.0..14.0f32).prop_map(|(words, size)| Part::Text(words, size)),
        1 => (40..160usize, 7.0..12.0f32).prop_map(|(words, size)| Part::Text(words, size)),
        1 => (1..9usize).prop_map(Part::Runs),
        2 => Just(Part::Pair),
        1 => (0.0..30.0f32).prop_map(Part::Space),
        1 => (5.0..300.0f32).prop_map(Part::Image),
        1 => (0..25usize).prop_map(Part::Child),
    ];
    let part = line.prop_recursive(4, 40, 4, |part| {
        let width = prop_oneof![
            Just(Fill),
            Just(Fit),
            (8.0..150.0f32).prop_map(|width| mm(width).into()),
            (5.0..100.0f32).prop_map(percent)
        ];
        let align = prop_oneof![Just(Align::Left), Just(Align::Center), Just(Align::Right)];
        let vertical = prop_oneof![
            Just(VerticalAlign::Top),
            Just(VerticalAlign::Middle),
            Just(VerticalAlign::Bottom)
        ];
        let height = prop_oneof![4 => Just(0.0), 1 => 0.0..200.0f32];
        let settings = (
            width,
            option::of(0.0..5.0f32),
            height,
            any::<bool>(),
            prop::bool::weighted(0.1),
            align,
            vertical,
            vec(part, 0..4),
        );
        let shape = settings.prop_map(
            |(width, padding, height, has_border, is_turned, align, vertical_align, parts)| Shape {
                width,
                padding,
                height,
                has_border,
                is_turned,
                align,
                vertical_align,
                parts,
            },
        );
        vec(shape, 1..5).prop_map(Part::Row)
    });
    vec(part, 1..5)
}

/// Each word is one letter of its own, which no wrapping can cut. Each block has its own fill.
#[derive(Default)]
struct Writer {
    /// The block of each word, counted from 1.
    words: BTreeMap<char, u32>,
    blocks: u32,
}

/// Letters of the built-in font that neither join nor change direction.
fn letter(number: usize) -> Option<char> {
    let scripts = [
        'A'..='Z',
        'a'..='z',
        'Ā'..='ı',
        'Ĵ'..='ľ',
        'Ł'..='ň',
        'Ŋ'..='ž',
        'α'..='ω',
        'А'..='я',
        'Ḁ'..='ẙ',
        'Ạ'..='ỹ',
        'Ա'..='Ֆ',
        'ა'..='ჰ',
    ];
    scripts.into_iter().flatten().nth(number)
}

impl Writer {
    fn words(&mut self, count: usize, block: u32) -> String {
        let word =
            |_| letter(self.words.len()).inspect(|letter| _ = self.words.insert(*letter, block));
        (0..count).filter_map(word).join(" ")
    }

    fn write(&mut self, parts: &[Part], block: u32, out: &mut Out<'_>) {
        for part in parts {
            match part {
                Part::Text(words, size) => _ = out.text(self.words(*words, block)).size(*size),
                Part::Runs(words) => {
                    let (first, second) = (self.words(*words, block), self.words(*words, block));
                    out.text(first + " ").then(second, Style::new().bold().size(12.0));
                }
                Part::Pair => _ = out.pair(self.words(2, block), self.words(3, block)),
                Part::Space(height) => out.space(mm(*height)),
                Part::Image(height) => {
                    let image = Image::from_bytes(png([200, 220, 240])).unwrap().height(*height);
                    out.image(&image).right(self.words(1, block));
                }
                Part::Child(rows) => {
                    let rows = (0..*rows).map(|_| [1, 2].map(|count| self.words(count, block)));
                    out.child(&mut Child, rows.collect_vec()).unwrap();
                }
                Part::Row(shapes) => {
                    let mut row = out.row();
                    for shape in shapes {
                        self.blocks += 1;
                        let style = Style::new()
                            .border()
                            .when(shape.has_border)
                            .fill(Color::hex(FILLS + self.blocks));
                        let mut inner =
                            row.block(shape.width).style(style).height(mm(shape.height));
                        inner = inner.align(shape.align).vertical_align(shape.vertical_align);
                        if let Some(padding) = shape.padding {
                            inner = inner.padding(mm(padding));
                        }
                        self.write(
                            &shape.parts,
                            self.blocks,
                            &mut *if shape.is_turned { inner.turned() } else { inner },
                        );
                    }
                }
            }
        }
    }
}

report!(
    struct Child {},
    main_file = [String; 2],
    columns =
        [first { title: "", value: |row| &row[0] }, second { title: "", value: |row| &row[1] }],
);

const FILLS: u32 = 0xf0_0000;
const MARGIN: f64 = 10.0 * 72.0 / 25.4;
/// The dump rounds to a tenth of a point, and a glyph's box is a little taller than small type's row.
const SLACK: f64 = 0.6;

report!(
    struct Tree<'a> {
        parts: &'a [Part],
        paper: Paper,
        columns: usize,
        writer: Writer,
    },
    main_file = u32,
    paper = self.paper,
    page_columns = self.columns,
    page_width = 120,
    on_body = |out, _| self.writer.write(self.parts, 0, out),
);

/// For each page, the extent of each slice of each block's fill.
fn fills(dump: &str) -> Vec<Vec<(u32, [f64; 4])>> {
    let fill = |line: &str| {
        let [top, left, "fill", color, width, "x", height] =
            line.split_whitespace().collect_array()?
        else {
            return None;
        };
        let block = u32::from_str_radix(&color[1..], 16).ok()?.checked_sub(FILLS)?;
        let [top, left, width, height] =
            [top, left, width, height].map(|number| number.parse::<f64>().unwrap());
        Some((block, [left, top, left + width, top + height]))
    };
    dump.split("page ").skip(1).map(|page| page.lines().filter_map(fill).collect()).collect()
}

fn holds(outer: [f64; 4], inner: [f64; 4]) -> bool {
    (0..2).all(|side| {
        outer[side] - SLACK <= inner[side] && inner[side + 2] <= outer[side + 2] + SLACK
    })
}

fn overlap(a: &Word, b: &Word) -> bool {
    (0..2).all(|side| {
        a.edges[side].max(b.edges[side]) + SLACK < a.edges[side + 2].min(b.edges[side + 2])
    })
}

fn has_table(parts: &[Part]) -> bool {
    parts.iter().any(|part| match part {
        Part::Row(shapes) => shapes.iter().any(|shape| has_table(&shape.parts)),
        part => matches!(part, Part::Child(_)),
    })
}

fn letters(text: &str) -> String {
    text.chars().filter(|c| c.is_alphabetic()).sorted().collect()
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_time: 30_000, ..seeded(60) })]

    #[test]
    fn every_text_is_printed_once_in_its_block(parts in parts(), width in 90.0..300.0f32, height in 70.0..300.0f32, columns in 1..3usize) {
        let folder = tempfile::tempdir().unwrap();
        let run = |name: &str| {
            let paper = Paper::millimeters(width, height).margin(10.0);
            let mut tree = Tree { parts: &parts, paper, columns, writer: Writer::default() };
            tree.run([1], Output::file(folder.path().join(name)), report_core::Options::new()).unwrap();
            (folder.path().join(name), tree.writer.words)
        };
        let (path, words) = run("tree.txt");
        let (all, text) = (words.keys().collect::<String>(), std::fs::read_to_string(path).unwrap());
        prop_assert_eq!(&letters(&text), &all);
        // Characters cannot shrink, so a table in a very narrow block pushes its neighbours aside.
        let fits = |line: &str| line.trim_start_matches('\x0c').chars().count() <= 120;
        prop_assert!(has_table(&parts) || text.lines().all(fits), "{}", text);
        prop_assert!(text.split('\x0c').all(|page| page.lines().count() <= 60));
        if let Some(html) = html_text(&run("tree.html").0) {
            prop_assert_eq!(&letters(&html), &all);
        }
        let (_, cells, _) = sheets(&run("tree.xlsx").0).remove(0);
        prop_assert_eq!(&letters(&cells.cells().map(|cell| cell.2).join("")), &all);

        let path = run("tree.pdf").0;
        let (Some(pages), Some(dump)) = (pdf_pages(&path), dump(&path)) else { return Ok(()) };
        prop_assert_eq!(&letters(&pages.iter().flatten().map(|word| &word.text).join("")), &all);
        let [width, height] = [width, height].map(|side| f64::from(side) * 72.0 / 25.4);
        for (page, fills) in pages.iter().zip(fills(&dump)) {
            for word in page {
                prop_assert!(holds([MARGIN, MARGIN, width - MARGIN, height - MARGIN], word.edges), "{:?}", word);
                let block = words[&word.text.chars().next().unwrap()];
                let is_inside = fills.iter().any(|(own, edges)| *own == block && holds(*edges, word.edges));
                prop_assert!(block == 0 || is_inside, "{:?} is outside block {}", word, block);
            }
            prop_assert!(!page.iter().array_combinations().any(|[a, b]| overlap(a, b)));
        }
    }
}
