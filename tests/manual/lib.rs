//! The manual's pages, so that `cargo test --all-features` compiles and runs their Rust blocks.

macro_rules! pages {
    ($($name:ident $path:literal,)+) => {
        $(
            #[cfg(all(doctest, feature = "sqlite", feature = "postgres", feature = "viewer", feature = "arrow"))]
            #[doc = include_str!(concat!("../../", $path))]
            struct $name;
        )+

        #[test]
        fn every_page_is_listed() {
            for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/docs")).unwrap() {
                let page = format!("docs/{}", entry.unwrap().file_name().display());
                assert!(!page.ends_with(".md") || [$($path),+].contains(&&*page), "{page}");
            }
        }
    };
}

pages! {
    Readme "README.md",
    Analysis "docs/analysis.md",
    Architecture "docs/architecture.md",
    Checks "docs/checks.md",
    DataFlex "docs/dataflex.md",
    Documents "docs/documents.md",
    Files "docs/files.md",
    ForEach "docs/for-each.md",
    Formats "docs/formats.md",
    LargeData "docs/large-data.md",
    Masks "docs/masks.md",
    Outputs "docs/outputs.md",
    Pages "docs/pages.md",
    PdfStandards "docs/pdf-standards.md",
    Performance "docs/performance.md",
    Records "docs/records.md",
    Report "docs/report.md",
    Running "docs/running.md",
    Tables "docs/tables.md",
    Totals "docs/totals.md",
    Tutorial "docs/tutorial.md",
    Viewer "docs/viewer.md",
}
