use crate::{readers::*, reports::*};
use report_core::{Font, Options, Theme};

#[test]
fn data_is_never_markup() {
    let hostile = "<script>alert(1)</script> &amp; \"x\"";
    let rows = vec![sale(hostile, hostile, hostile, "1"), sale("b", "b", "b", "1")];
    let theme = Theme::new().font(Font::named("\"}</style><script>"));
    let saved = save_with(Sales, rows, "a.html", Options::new().theme(theme));
    assert_eq!(saved.text().matches("<script").count(), 1);
    assert_eq!(saved.text().matches("</style").count(), 1);
    let Some(text) = html_text(&saved.path) else { return };
    assert_eq!(text.matches(hostile).count(), 5);
}

#[test]
fn groups_are_listed_and_can_fold() {
    let html = save(Sales, sales(60), "a.html").text();
    assert_eq!(html.matches("<thead>").count(), 1);
    assert_eq!(html.matches("<th scope=\"col\"").count(), 5);
    assert_eq!(html.matches("<tbody class=\"group\">").count(), 3);
    assert_eq!(html.matches("class=\"outer\"").count(), 3);
    assert_eq!(html.matches("class=\"inner\"").count(), 15);
    assert_eq!(html.matches("<a href=\"#g").count(), 18);
    assert!(!html.contains("http"), "nothing is fetched");
}
