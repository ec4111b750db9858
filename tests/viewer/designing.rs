//! What helps while a report is being designed: its pages, reloading, and its language.

use crate::{
    support::{Served, eventually},
    webdriver::{Browser, Scripts},
};
use std::fs;

const HEADER: &str = "name,state,status,balance,since,tax_exempt\n";

#[test]
fn the_pages_tab_shows_the_pdf_of_the_same_selections() {
    let served = Served::customers(&[]);
    served
        .get("show-as=results&state-is=NY")
        .is(200)
        .has("href=\"?show-as=pages&amp;state-is=NY\"");
    served
        .get("show-as=pages&state-is=NY")
        .is(200)
        .has("src=\"?show-as=pages-preview&amp;state-is=NY\"");
    let shown = served.get("show-as=pages-preview&state-is=NY");
    assert!(shown.is(200).header("content-disposition").starts_with("inline;"));
    assert_eq!(shown.body, served.get("show-as=pdf&state-is=NY").body);
    assert_ne!(shown.body, served.get("show-as=pdf").body);
    served.get("show-as=pages&balance-to=lots").is(400);
}

#[test]
fn an_open_page_follows_its_input_and_its_program() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("customers.csv");
    let save =
        |name| fs::write(&path, format!("{HEADER}{name},NY,Active,5,2020-01-01,no\n")).unwrap();
    fs::copy("examples/data/states.csv", folder.path().join("states.csv")).unwrap();
    save("Before");
    let arguments = [path.to_str().unwrap(), "--reload"];
    let served = Served::customers(&arguments);
    let version = || served.get("show-as=version").is(200).text().to_owned();
    assert_eq!(version(), version());

    let Some(browser) = Browser::start(Scripts::On, 1280) else { return };
    browser.open(served.port, "/?show-as=results");
    assert!(browser.report().contains("Before"));
    let shows = |part: &str| {
        let text =
            browser.value("document.querySelector('iframe')?.contentDocument?.body?.innerText");
        text.as_str().is_some_and(|text| text.contains(part))
    };
    save("Afterwards");
    eventually("the new row is shown", || shows("Afterwards"));

    let port = served.port;
    drop(served);
    let _again = Served::customers_on(port, &[&arguments[..], &["--locale", "de"]].concat());
    eventually("the new program's report is shown", || shows("5,00"));
}

#[test]
fn without_the_flag_nothing_is_watched() {
    let served = Served::customers(&[]);
    served.get("").is(200).lacks("data-version");
    served.get("show-as=version").is(404);
}

#[test]
fn the_viewer_speaks_the_runs_language() {
    let german = Served::customers(&["--locale", "de-CH"]);
    german.get("").is(200).has("lang=\"de\"").has("Auswahl").lacks("Selections");
    german.get("show-as=results&balance-from=lots").is(400).has("lots").lacks("will not do");
    Served::customers(&["--locale", "hi-IN"]).get("").is(200).has("lang=\"en\"").has("Selections");
}
