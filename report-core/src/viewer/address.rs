//! What a request asks for. It is all in the query, so a link holds under any prefix.

use crate::Format;

/// No parameter has this name, since a Rust name has no hyphen, and no field has this suffix.
pub(super) const VIEW_KEY: &str = "show-as";

/// In a submitted form, the view that it leads to, unless that is the results.
pub(super) const NEXT_VIEW_KEY: &str = "show-next";

/// The formats that this build can write, in the order in which they are offered.
pub(super) const FORMATS: &[Format] = &[
    #[cfg(feature = "pdf")]
    Format::Pdf,
    #[cfg(feature = "xlsx")]
    Format::Xlsx,
    Format::Csv,
    Format::Html,
    Format::Text,
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum View {
    Selections,
    /// The form's every control, to be boiled down to a link to the results.
    Submit,
    Results,
    /// The report itself, in the frame of the results.
    Preview,
    /// As the results and their frame, with the PDF.
    Pages,
    PagesPreview,
    /// What a page that refreshes itself asks for.
    Version,
    Download(Format),
}

impl View {
    pub fn name(self) -> String {
        match self {
            Self::Selections => "selections".into(),
            Self::Submit => "submit".into(),
            Self::Results => "results".into(),
            Self::Preview => "preview".into(),
            Self::Pages => "pages".into(),
            Self::PagesPreview => "pages-preview".into(),
            Self::Version => "version".into(),
            Self::Download(format) => format.to_string(),
        }
    }

    fn named(name: &str) -> Option<Self> {
        let pages = [Self::Selections, Self::Submit, Self::Results, Self::Preview, Self::Version];
        let with_pdf =
            [Self::Pages, Self::PagesPreview].into_iter().filter(|_| cfg!(feature = "pdf"));
        let downloads = FORMATS.iter().copied().map(Self::Download);
        pages.into_iter().chain(with_pdf).chain(downloads).find(|view| view.name() == name)
    }
}

/// A query's keys and values, without the view.
#[derive(Clone, Default)]
pub(super) struct Query(Vec<(String, String)>);

impl Query {
    /// `None` if there is no such view.
    pub fn parse(text: &str) -> Option<(View, Self)> {
        let mut query = Self(form_urlencoded::parse(text.as_bytes()).into_owned().collect());
        let view = match &query.take(VIEW_KEY)[..] {
            [] => View::Selections,
            [name] => View::named(name)?,
            _ => return None,
        };
        Some((view, query))
    }

    /// Removes a key and returns its values, so that what nobody took can be refused.
    pub fn take(&mut self, key: &str) -> Vec<String> {
        self.0.extract_if(.., |pair| pair.0 == key).map(|pair| pair.1).collect()
    }

    pub fn add(&mut self, key: &str, values: impl IntoIterator<Item = impl Into<String>>) {
        self.0.extend(values.into_iter().map(|value| (key.into(), value.into())));
    }

    pub fn into_keys(self) -> impl Iterator<Item = String> {
        self.0.into_iter().map(|pair| pair.0)
    }

    /// A relative link, in ASCII.
    pub fn link(&self, view: View) -> String {
        let mut link = form_urlencoded::Serializer::for_suffix(String::from("?"), 1);
        link.append_pair(VIEW_KEY, &view.name()).extend_pairs(&self.0).finish()
    }
}
