//! The report on the screen: its HTML output, or the start of it.

use super::{
    address::Query,
    pages::{self, Problem},
    reply::{self, Nonce, Policy},
    selections::Heading,
};
use crate::{CancelToken, Status};
use axum::{http::StatusCode, response::Response};
use maud::{Markup, html};
use std::io::{self, Write};

/// Collects a run's HTML until there is as much as a browser shows with ease, and then cancels the
/// run. What follows is dropped: a footer would give the totals so far as if they were the whole.
pub(super) struct Preview {
    html: Vec<u8>,
    lines: usize,
    cancel: CancelToken,
}

impl Preview {
    /// A row is a line. Bytes alone would let one picture crowd out the rows.
    const ENOUGH_LINES: usize = 3000;
    const ENOUGH_BYTES: usize = 16 << 20;

    pub fn new(cancel: CancelToken) -> Self {
        Self { html: Vec::new(), lines: 0, cancel }
    }

    fn is_full(&self) -> bool {
        self.lines >= Self::ENOUGH_LINES || self.html.len() >= Self::ENOUGH_BYTES
    }

    /// Users' text is escaped, so each tag that is looked for here is the writer's own.
    pub fn reply(
        self,
        status: Status,
        rejected: u64,
        query: &Query,
        heading: &Heading,
    ) -> Response {
        let language = &heading.language;
        let mut html = String::from_utf8_lossy(&self.html).into_owned();
        let is_cut = !html.contains("</main>");
        if is_cut {
            close_after_last_row(&mut html);
        } else if status != Status::Completed {
            return pages::problem(heading, Problem::Cancelled);
        }
        let downloads = pages::downloads(query, language);
        let cut = |words| {
            notice(
                html! { strong { (words) } " " (language.say("Download all of it:")) " " (downloads) },
            )
        };
        let above = html! {
            @if is_cut { (cut(language.say("This is only the start of a long report."))) }
            @match rejected {
                0 => {}
                1 => (notice(html! { (language.say("1 row could not be read, and is left out.")) })),
                _ => (notice(html! { (language.fill("{} rows could not be read, and are left out.", &[&rejected.to_string()])) })),
            }
        };
        let below = html! { @if is_cut { (cut(language.say("The report goes on."))) } };

        let nonce = Nonce::new();
        let html = html
            .replacen("<script>", &format!("<script nonce=\"{nonce}\">"), 1)
            .replacen("</style>", &format!("{}</style>", include_str!("preview.css")), 1)
            .replace("<a rel=\"noreferrer\"", "<a target=\"_blank\" rel=\"noreferrer\"")
            .replacen("<main>", &format!("<main>{}", above.0), 1)
            .replacen("</main>", &format!("{}</main>", below.0), 1);
        reply::new(StatusCode::OK, reply::HTML, Policy::Report(&nonce), html)
    }
}

fn close_after_last_row(html: &mut String) {
    let ends = ["</tr>", "<main>"].into_iter().filter_map(|tag| Some(html.rfind(tag)? + tag.len()));
    html.truncate(ends.max().unwrap_or(0));
    let open_tables =
        html.matches("<table").count().saturating_sub(html.matches("</table>").count());
    html.push_str(&"</table>".repeat(open_tables));
    html.push_str("</main></body></html>");
}

fn notice(content: Markup) -> Markup {
    html! { p.viewer-notice role="note" { (content) } }
}

impl Write for Preview {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.is_full() {
            self.html.extend_from_slice(bytes);
            self.lines += memchr::memchr_iter(b'\n', bytes).count();
        }
        if self.is_full() {
            self.cancel.cancel();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
