//! The pages around the report.

use super::{
    address::{FORMATS, Query, VIEW_KEY, View},
    controls,
    reply::{self, Nonce, Policy},
    selections::{Heading, Selections},
    survey::Spread,
};
use crate::{Color, ErrorKind, Format, Theme};
use axum::{http::StatusCode, response::Response};
use itertools::Itertools;
use maud::{DOCTYPE, Markup, PreEscaped, html};

fn page(status: StatusCode, title: &str, accent: Color, body: Markup) -> Response {
    let nonce = Nonce::new();
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width,initial-scale=1";
                title { (title) }
                link rel="icon" href="data:,";
                style nonce=(nonce) {
                    (format!(":root{{--accent:#{:06x}}}", accent.to_hex()))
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
            nav.tabs aria-label="Report" { (tabs) }
        }
    }
}

/// `spreads` has one for each criterion, unless the data could not be read.
pub(super) fn selections(selections: &Selections, spreads: Option<&[Spread]>) -> Response {
    let Selections { heading, settings, criteria, unknown_keys } = selections;
    let tabs = html! {
        a aria-current="page" { "Selections" }
        button form="selections" { "Results" }
    };
    let families = criteria.iter().enumerate().chunk_by(|(_, criterion)| criterion.family());
    let body = html! {
        (masthead(heading, tabs))
        main.sheet {
            @if !unknown_keys.is_empty() {
                p.notice.wrong role="alert" {
                    "The link holds selections that this report does not have: "
                    (unknown_keys.iter().take(10).map(|key| format!("“{key:.80}”")).join(", "))
                    ". “Show results” goes on with the rest, as set below."
                }
            }
            @if selections.has_wrong_value() {
                p.notice.wrong role="alert" { "A value is wrong. It is explained below." }
            }
            @if spreads.is_none() {
                p.notice { "The data could not be read, so its values are not offered here." }
            }
            form #selections autocomplete="off" {
                input type="hidden" name=(VIEW_KEY) value=(View::Submit.name());
                @if !settings.is_empty() {
                    section {
                        h2 { "Options" }
                        div.card { @for setting in settings { (controls::setting(setting)) } }
                    }
                }
                @for (family, members) in &families {
                    section {
                        h2 { @if family.is_empty() { "Filters" } @else { (family) } }
                        div.card {
                            @for (place, criterion) in members {
                                (controls::criterion(criterion, spreads.and_then(|s| s.get(place))))
                            }
                        }
                    }
                }
                @if settings.is_empty() && criteria.is_empty() {
                    p.quiet { "This report has nothing to select." }
                }
                div.actions {
                    button.primary { "Show results" }
                    a href=(Query::default().link(View::Selections)) { "Reset" }
                }
            }
        }
    };
    let status = if selections.is_sound() { StatusCode::OK } else { StatusCode::BAD_REQUEST };
    page(status, &format!("Selections · {}", heading.title), heading.accent, body)
}

/// It comes at once, and the report follows in a frame with its own style sheet.
pub(super) fn results(selections: &Selections, query: &Query) -> Response {
    let heading = &selections.heading;
    let tabs = html! {
        a href=(query.link(View::Selections)) { "Selections" }
        a aria-current="page" { "Results" }
    };
    let chosen = selections.describe();
    let body = html! {
        (masthead(heading, tabs))
        main.results {
            div.toolbar {
                @if chosen.is_empty() {
                    p.quiet { "No selections" }
                } @else {
                    ul.chosen aria-label="Selections in force" {
                        @for (label, value) in &chosen { li { b { (label) } " " bdi { (value) } } }
                    }
                }
                nav.downloads aria-label="Download" { span { "Download" } (downloads(query)) }
            }
            div.stage {
                p.running aria-hidden="true" { "Running the report…" }
                iframe title=(heading.title) src=(query.link(View::Preview)) {}
            }
        }
    };
    page(StatusCode::OK, &heading.title, heading.accent, body)
}

pub(super) fn downloads(query: &Query) -> Markup {
    let label = |format| match format {
        Format::Text => "Text",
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

pub(super) fn problem(problem: Problem) -> Response {
    let (status, title, words) = match problem {
        Problem::ForeignHost => (
            StatusCode::FORBIDDEN,
            "Not served under this name",
            "Whoever runs this server can allow the host name, with --allow-host or allow_host.",
        ),
        Problem::NoSuchView => (
            StatusCode::NOT_FOUND,
            "No such page",
            "The link names no page or format of this report.",
        ),
        Problem::Cancelled => (
            StatusCode::UNPROCESSABLE_ENTITY,
            "The report was cancelled",
            "It stopped itself before its end, so there is nothing to show.",
        ),
        Problem::Failed(kind) => {
            (StatusCode::INTERNAL_SERVER_ERROR, "The report failed", cause(kind))
        }
    };
    let body = html! {
        main.problem {
            div.card role="alert" {
                h1 { (title) }
                p { (words) }
                @if status.is_server_error() { p.quiet { "The server’s log has the details." } }
            }
        }
    };
    page(status, title, Theme::new().accent, body)
}

fn cause(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::Io => "A file could not be read or written.",
        ErrorKind::Input => "Some of the data could not be understood.",
        ErrorKind::Database => "The database could not be reached, or refused the query.",
        ErrorKind::Order => "The data is not in the order that was expected.",
        ErrorKind::Total => "A total could not be given exactly.",
        ErrorKind::Output => "It does not fit this format. Try another, or select fewer rows.",
        ErrorKind::Usage | ErrorKind::Other => "It stopped with an error.",
    }
}
