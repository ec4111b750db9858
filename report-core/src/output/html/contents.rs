//! The list of groups. It is written last, and the style sheet puts it beside the report.

use super::markup::Markup;
use crate::{
    error::Result,
    output::write_failure,
    spool::{Cursor, Decoder, Spool},
};
use std::io::Write;

#[derive(Default)]
pub(super) struct Contents {
    entries: Spool,
    count: usize,
    /// The first level that printed a header. That and the next are listed.
    top_level: Option<usize>,
}

impl Contents {
    /// Returns the number of the anchor that the entry links to, if the group is listed.
    pub fn add(&mut self, level: usize, label: &str) -> Result<Option<usize>> {
        let top = self.top_level.map_or(level, |top| top.min(level));
        self.top_level = Some(top);
        if level > top + 1 {
            return Ok(None);
        }
        self.entries.push_with(|entry| {
            entry.byte(u8::from(level > top));
            entry.bytes(label.as_bytes());
        })?;
        self.count += 1;
        Ok(Some(self.count))
    }

    pub fn write(&self, title: &str, out: &mut dyn Write) -> Result<()> {
        if self.count < 2 {
            return Ok(());
        }
        let mut html = Markup::default();
        html.raw("<nav id=\"contents\">\n<a class=\"jump\" href=\"#contents\">");
        html.text(title);
        html.raw("</a>\n<h2>");
        html.text(title);
        html.raw("</h2>\n<ul>\n");
        let all = 0..self.entries.end();
        let (mut cursor, mut ahead) = (Cursor::new(all.clone()), Cursor::new(all));
        ahead.next(&self.entries)?;
        let mut anchor = 0;
        while let Some(entry) = cursor.next(&self.entries)? {
            let mut entry = Decoder(entry);
            let is_inner = entry.byte()? == 1;
            let next_is_inner =
                ahead.next(&self.entries)?.is_some_and(|next| next.starts_with(&[1]));
            anchor += 1;
            html.raw(if !is_inner && next_is_inner { "<li><details><summary>" } else { "<li>" });
            html.format(format_args!("<a href=\"#g{anchor}\">"));
            html.text(entry.text()?);
            html.raw(match (is_inner, next_is_inner) {
                (false, true) => "</a></summary><ul>\n",
                (true, false) => "</a></li>\n</ul></details></li>\n",
                _ => "</a></li>\n",
            });
            out.write_all(&html.0).map_err(write_failure)?;
            html.0.clear();
        }
        out.write_all(b"</ul>\n</nav>\n").map_err(write_failure)
    }
}
