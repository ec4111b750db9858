//! What every format is told, and the trait of those without pages.

use crate::{
    band::{Band, Catalog, StoredImage},
    error::{Error, Result},
    style::{PageSetup, Theme, properties::Properties},
    value::Locale,
    warnings::Warning,
};
use std::io::{self, Write};

/// What a writer is made from.
#[derive(Clone, Debug, Default)]
#[cfg_attr(not(all(feature = "pdf", feature = "csv")), allow(dead_code))]
pub(crate) struct WriterConfig {
    /// The report's title, or else its name in words.
    pub title: String,
    /// The locale's, which picks among fonts that have the same characters.
    pub language: String,
    pub theme: Theme,
    pub page: PageSetup,
    pub properties: Properties,
    pub letterhead: Option<StoredImage>,
    pub is_burst: bool,
    /// Whether CSV has rows for the totals too. Always so in a summary.
    pub csv_totals: bool,
    /// Whether CSV leaves text that looks like a formula as it is.
    pub csv_verbatim: bool,
    /// That of the spreadsheet which CSV is written for, if it is for one.
    pub csv_locale: Option<Locale>,
}

/// A format without pages. One value writes one document.
///
/// The bands come as on one endless page: the top sections (page top, report header, page
/// title), the report, and then the report footer and the page bottom. After a cancel, groups
/// may be left open.
pub(crate) trait FlowWriter: Send {
    /// As [`Typesetter::prepare`](crate::layout::Typesetter::prepare).
    fn prepare(&mut self, _sample: &[&Band], _: &Catalog) {}

    fn write_band(&mut self, band: &Band, catalog: &Catalog, out: &mut dyn Write) -> Result<()>;

    /// Returns warnings for the user.
    fn finish(&mut self, catalog: &Catalog, out: &mut dyn Write) -> Result<Vec<Warning>>;
}

/// For an error from the `out` that a writer is handed, which is buffered and names its file.
pub(crate) fn write_failure(error: io::Error) -> Error {
    Error::io("write the report", error)
}
