//! The README and the reference, so that `cargo test --all-features` compiles and runs their Rust blocks.

macro_rules! pages {
    ($($name:ident $path:literal,)+) => {
        $(
            #[cfg(all(doctest, feature = "sqlite", feature = "postgres", feature = "viewer", feature = "arrow"))]
            #[doc = include_str!(concat!("../../", $path))]
            struct $name;
        )+
    };
}

pages! {
    Readme "README.md",
    Analysis "docs/reference/analysis.md",
    Applications "docs/reference/applications.md",
    Architecture "docs/architecture.md",
    Checks "docs/reference/checks.md",
    Documents "docs/reference/documents.md",
    Files "docs/reference/files.md",
    ForEach "docs/reference/for-each.md",
    Formats "docs/reference/formats.md",
    LargeData "docs/reference/large-data.md",
    Masks "docs/reference/masks.md",
    Outputs "docs/reference/outputs.md",
    Pages "docs/reference/pages.md",
    PdfStandards "docs/reference/pdf-standards.md",
    Performance "docs/performance.md",
    Records "docs/reference/records.md",
    Report "docs/reference/report.md",
    Running "docs/reference/running.md",
    Tables "docs/reference/tables.md",
    Totals "docs/reference/totals.md",
    Viewer "docs/reference/viewer.md",
}
