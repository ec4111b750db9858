//! Cross-tabs and trees on paper and in a workbook.

use crate::{common::example, readers::*, recorded::dump};
use itertools::Itertools;
use report_core::{Theme, prelude::*};

report!(
    struct Weekly {},
    main_file = (u32, u32),
    theme = Theme::new().grid_lines(Color::GRAY),
    breaks = [shop { key: |row| format!("Shop{:02}", row.0), title: "Shop" }],
    summary = shop,
    across = week { key: |row| row.1, title: "Week" },
    columns = [
        net { value: |row| 100_000 + row.0 * 100 + row.1, mask: "#,##0.00", total: Sum, across },
        all { value: |_| 1, total: Sum },
    ],
);

#[test]
fn a_wide_cross_tab_goes_on_across_pages_with_its_labels() {
    let file = tempfile::Builder::new().suffix(".pdf").tempfile().unwrap();
    let rows = || (0..50).cartesian_product(1..=52);
    let summary = Weekly.save(rows(), file.path()).unwrap();
    let (Some(text), Some(dump)) = (pdf_text(file.path()), dump(file.path())) else { return };
    let pages = text.split_terminator('\x0c').collect_vec();
    assert!(pages.len() > 4 && pages.len() as u64 == summary.pages && summary.warnings.is_empty());
    for (shop, week) in rows() {
        let figure = mask!("#,##0.00").format(100_000 + shop * 100 + week);
        let found = text
            .lines()
            .filter(|line| line.split_whitespace().contains(&figure.as_str()))
            .collect_vec();
        assert!(
            found.len() == 1 && found[0].trim_start().starts_with(&format!("Shop{shop:02}")),
            "{figure}: {found:?}"
        );
    }
    let sizes = dump
        .lines()
        .filter(|line| line.contains("DejaVu"))
        .map(|line| line.split_whitespace().nth(3).unwrap().parse::<f32>().unwrap());
    assert!(sizes.fold(99.0, f32::min) >= 6.5);
}

#[test]
fn a_workbook_has_live_subtotals_for_both() {
    let folder = tempfile::tempdir().unwrap();
    for (name, formulas, total) in [("receivables", 5, "63,260.06"), ("profit", 18, "83,474.71")] {
        let path = folder.path().join(name).with_extension("xlsx");
        stdout(example(name).arg("--output").arg(&path));
        assert_eq!(sheets(&path)[0].2.used_cells().count(), formulas, "{name}");
        assert!(
            recalculated(&[&path])
                .is_none_or(|shown| lines(&shown[0]).last().unwrap().contains(total)),
            "{name}"
        );
    }
}

#[test]
fn a_tree_has_bookmarks_at_each_depth() {
    let file = tempfile::Builder::new().suffix(".pdf").tempfile().unwrap();
    stdout(example("profit").arg("--output").arg(file.path()));
    let Some(mut mutool) = crate::common::tool("mutool") else { return };
    let outline = stdout(mutool.arg("show").arg(file.path()).arg("outline"));
    let depth_of = |label| {
        outline
            .lines()
            .find(|line| line.contains(label))
            .unwrap()
            .split('"')
            .next()
            .unwrap()
            .matches('\t')
            .count()
    };
    assert_eq!(["4000 Revenue", "4100 Goods", "5000 Cost"].map(depth_of), [1, 2, 1]);
}
