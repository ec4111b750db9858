//! The pages around the report.

use super::{
    address::{FORMATS, NEXT_VIEW_KEY, Query, VIEW_KEY, View},
    controls,
    reply::{self, Nonce, Policy},
    selections::{Heading, Selections},
    survey::Spread,
    words::Language,
};
use crate::{ErrorKind, Format};
use axum::{http::StatusCode, response::Response};
use itertools::Itertools;
use maud::{DOCTYPE, Markup, PreEscaped, html};

fn page(status: StatusCode, title: &str, heading: &Heading, body: Markup) -> Response {
    let nonce = Nonce::new();
    let page = html! {
        (DOCTYPE)
        html lang=(heading.language.code) data-version=[&heading.version] {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width,initial-scale=1";
                title { (title) }
                link rel="icon" href="data:,";
                style nonce=(nonce) {
                    (format!(":root{{--accent:#{:06x}}}", heading.accent.to_hex()))
                    (PreEscaped(include_str!("viewer.css")))
                }
                script type="module" nonce=(nonce) { (PreEscaped(include_str!("viewer.js"))) }
            }
            body { (body) }
        }
    };
    reply::new(status, reply::HTML, Policy::Page(&nonce), page.0)
}

fn masthead(heading: &Heading, tabs: Markup) -> Markup {
    html! {
        header {
            div.name {
                h1 { (heading.title) }
                @if let Some(about) = heading.about.split("\n\n").find(|text| !text.is_empty()) {
                    p { (about) }
                }
            }
            nav.tabs aria-label=(heading.language.say("Report")) { (tabs) }
        }
    }
}

/// `spreads` has one for each criterion, unless the data could not be read.
pub(super) fn selections(
    heading: &Heading,
    selections: &Selections,
    spreads: Option<&[Spread]>,
) -> Response {
    let (Selections { settings, criteria, unknown_keys }, language) =
        (selections, &heading.language);
    let tabs = html! {
        a aria-current="page" { (language.say("Selections")) }
        button form="selections" { (language.say("Results")) }
        @if cfg!(feature = "pdf") {
            button form="selections" name=(NEXT_VIEW_KEY) value=(View::Pages.name()) { (language.say("Pages")) }
        }
    };
    let families = criteria.iter().enumerate().chunk_by(|(_, criterion)| criterion.family());
    let body = html! {
        (masthead(heading, tabs))
        main.sheet {
            @if !unknown_keys.is_empty() {
                p.notice.wrong role="alert" {
                    @let keys = unknown_keys.iter().take(10).map(|key| format!("“{key:.80}”")).join(", ");
                    (language.fill("The link holds selections that this report does not have: {}. “Show results” goes on with the rest, as set below.", &[&keys]))
                }
            }
            @if selections.has_wrong_value() {
                p.notice.wrong role="alert" { (language.say("A value is wrong. It is explained below.")) }
            }
            @if spreads.is_none() {
                p.notice { (language.say("The data could not be read, so its values are not offered here.")) }
            }
            form #selections autocomplete="off" {
                input type="hidden" name=(VIEW_KEY) value=(View::Submit.name());
                @if !settings.is_empty() {
                    section {
                        h2 { (language.say("Options")) }
                        div.card { @for setting in settings { (controls::setting(setting, language)) } }
                    }
                }
                @for (family, members) in &families {
                    section {
                        h2 { @if family.is_empty() { (language.say("Filters")) } @else { (family) } }
                        div.card {
                            @for (place, criterion) in members {
                                (controls::criterion(criterion, spreads.and_then(|s| s.get(place)), language))
                            }
                        }
                    }
                }
                @if settings.is_empty() && criteria.is_empty() {
                    p.quiet { (language.say("This report has nothing to select.")) }
                }
                div.actions {
                    button.primary { (language.say("Show results")) }
                    a href=(Query::default().link(View::Selections)) { (language.say("Reset")) }
                }
            }
        }
    };
    let status = if selections.is_sound() { StatusCode::OK } else { StatusCode::BAD_REQUEST };
    page(status, &format!("{} · {}", language.say("Selections"), heading.title), heading, body)
}

/// It comes at once, and the report follows in a frame. `view` is that of the results or the pages.
pub(super) fn results(
    heading: &Heading,
    selections: &Selections,
    query: &Query,
    view: View,
) -> Response {
    let language = &heading.language;
    let tab = |own: View, label: &str| {
        html! {
            @if own == view { a aria-current="page" { (label) } } @else { a href=(query.link(own)) { (label) } }
        }
    };
    let tabs = html! {
        (tab(View::Selections, language.say("Selections")))
        (tab(View::Results, language.say("Results")))
        @if cfg!(feature = "pdf") { (tab(View::Pages, language.say("Pages"))) }
    };
    let framed = if view == View::Pages { View::PagesPreview } else { View::Preview };
    let chosen = selections.describe(language);
    let body = html! {
        (masthead(heading, tabs))
        main.results {
            div.toolbar {
                @if chosen.is_empty() {
                    p.quiet { (language.say("No selections")) }
                } @else {
                    ul.chosen aria-label=(language.say("Selections in force")) {
                        @for (label, value) in &chosen { li { b { (label) } " " bdi { (value) } } }
                    }
                }
                nav.downloads aria-label=(language.say("Download")) {
                    span { (language.say("Download")) } (downloads(query, language))
                }
            }
            div.stage {
                p.running aria-hidden="true" { (language.say("Running the report…")) }
                iframe title=(heading.title) src=(query.link(framed)) {}
            }
        }
    };
    page(StatusCode::OK, &heading.title, heading, body)
}

pub(super) fn downloads(query: &Query, language: &Language) -> Markup {
    let label = |format| match format {
        Format::Text => language.say("Text"),
        Format::Pdf => "PDF",
        Format::Html => "HTML",
        Format::Xlsx => "Excel",
        Format::Csv => "CSV",
    };
    html! {
        @for &format in FORMATS {
            a href=(query.link(View::Download(format))) { (label(format)) } " "
        }
    }
}

/// Why there is no report. It holds no text, so nothing of the server's can reach the page.
pub(super) enum Problem {
    ForeignHost,
    NoSuchView,
    Cancelled,
    Failed(ErrorKind),
}

pub(super) fn problem(heading: &Heading, problem: Problem) -> Response {
    let language = &heading.language;
    let (status, title, words) = match problem {
        Problem::ForeignHost => (
            StatusCode::FORBIDDEN,
            "Not served under this name",
            "Whoever runs this server can allow the host name, with --allow-host or allow_host.",
        ),
        Problem::NoSuchView => (
            StatusCode::NOT_FOUND,
            language.say("No such page"),
            language.say("The link names no page or format of this report."),
        ),
        Problem::Cancelled => (
            StatusCode::UNPROCESSABLE_ENTITY,
            language.say("The report was cancelled"),
            language.say("It stopped itself before its end, so there is nothing to show."),
        ),
        Problem::Failed(kind) => (
            StatusCode::INTERNAL_SERVER_ERROR,
            language.say("The report failed"),
            cause(kind, language),
        ),
    };
    let body = html! {
        main.problem {
            div.card role="alert" {
                h1 { (title) }
                p { (words) }
                @if status.is_server_error() { p.quiet { (language.say("The server’s log has the details.")) } }
            }
        }
    };
    page(status, title, heading, body)
}

fn cause(kind: ErrorKind, language: &Language) -> &'static str {
    match kind {
        ErrorKind::Io => language.say("A file could not be read or written."),
        ErrorKind::Input => language.say("Some of the data could not be understood."),
        ErrorKind::Database => {
            language.say("The database could not be reached, or refused the query.")
        }
        ErrorKind::Order => language.say("The data is not in the order that was expected."),
        ErrorKind::Total => language.say("A total could not be given exactly."),
        ErrorKind::Output => {
            language.say("It does not fit this format. Try another, or select fewer rows.")
        }
        ErrorKind::Usage | ErrorKind::Other | ErrorKind::Warning => {
            language.say("It stopped with an error.")
        }
    }
}
