//! What a PDF says about itself.

use jiff::civil::DateTime;

/// Each is the key and the option of its name.
#[derive(Clone, Debug, Default)]
pub struct Properties {
    /// Whether it is PDF/A-3u.
    pub pdf_a: bool,
    /// Whether it is PDF/UA-1.
    pub pdf_ua: bool,
    /// Who made it.
    pub author: Option<String>,
    /// What it is about.
    pub subject: Option<String>,
    /// Words to find it by.
    pub keywords: Option<String>,
    /// When it was made.
    pub date: Option<DateTime>,
}

impl Properties {
    /// These, with `base` for whatever they leave unset.
    pub(crate) fn over(self, base: Self) -> Self {
        Self {
            pdf_a: self.pdf_a || base.pdf_a,
            pdf_ua: self.pdf_ua || base.pdf_ua,
            author: self.author.or(base.author),
            subject: self.subject.or(base.subject),
            keywords: self.keywords.or(base.keywords),
            date: self.date.or(base.date),
        }
    }
}
