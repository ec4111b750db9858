//! What a reader does, in headless Chromium.

use crate::{
    router,
    support::{Served, eventually, serve},
    webdriver::{Browser, ENTER, RIGHT, Scripts, TAB},
};
use serde_json::json;

#[test]
fn a_reader_selects_by_keyboard_alone() {
    let Some(browser) = Browser::start(Scripts::On, 1280) else { return };
    let served = Served::customers(&[]);
    browser.open(served.port, "/");
    let tab_to = |selector: &str| {
        let is_there = format!("document.activeElement.matches('{selector}')");
        let found = (0..40).any(|_| {
            browser.press(TAB);
            browser.value(&is_there) == true
        });
        assert!(found, "{selector} cannot be reached");
    };
    tab_to("[value=CA]");
    browser.press(" ");
    tab_to("[name=name-contains]");
    browser.press("O");
    tab_to("#balance-row [type=range]");
    browser.press(&RIGHT.repeat(50));
    tab_to(".primary");
    browser.press(ENTER);

    let report = browser.report();
    assert!(report.contains("Total California") && report.contains("34,410.90"), "{report}");
    let link = "?show-as=results&owing_only=no&state-is=CA&name-contains=O&balance-from=10700";
    assert_eq!(browser.value("location.search"), link);
    let frame = "document.querySelector('iframe').contentDocument.documentElement";
    assert_eq!(browser.value(&format!("{frame}.classList.contains('script')")), true);

    browser.click(".tabs a[href]");
    let on = "[...document.querySelectorAll('.switch:checked')].map(it => it.name)";
    eventually("the selections are shown again", || {
        browser.value(on) == json!(["state-use", "name-use", "balance-use"])
    });
    assert_eq!(browser.value("document.querySelector('[type=range]').value"), "10700");
    assert_eq!(browser.errors(), json!([]));
}

#[test]
fn a_slider_stops_at_the_other_and_sets_no_limit_at_its_end() {
    let Some(browser) = Browser::start(Scripts::On, 1280) else { return };
    let served = Served::customers(&[]);
    browser.open(served.port, "/?balance-to=5000.25");
    let track = browser.value("document.querySelector('.sliders').getBoundingClientRect()");
    let [left, right, top] = ["left", "right", "top"].map(|it| track[it].as_f64().unwrap() as i64);
    let (y, from) = (top + 12, "document.querySelector('[name=balance-from]').value");
    browser.drag([left + 9, y], [left + 60, y]);
    assert!((1500..2500).contains(&browser.value(from).as_str().unwrap().parse().unwrap()));
    browser.drag([left + 60, y], [left - 20, y]);
    assert_eq!(browser.value(from), "");
    browser.drag([left + 9, y], [right, y]);
    assert_eq!(browser.value(from), "5000.25");
}

#[test]
fn the_form_works_without_scripts_and_under_a_prefix() {
    let Some(browser) = Browser::start(Scripts::Off, 1280) else { return };
    browser.open(serve(router::application()), "/reports/parcels");
    assert_eq!(browser.value("document.querySelector('.sliders').hidden"), true);
    browser.type_in("[name=codes]", "\n8");
    browser.type_in("[name=weight-from]", "5");
    browser.click("[name='depot.region-use']");
    browser.click("[value=South]");
    browser.click(".tabs button");
    let report = browser.report();
    assert!(report.contains("Some(2024-02-29) Road [] [7, 8] None \"usual\""), "{report}");
    assert!(report.contains("weighs 10.5"), "the weight's switch is off: {report}");
}

#[test]
fn it_fits_a_phone_and_leads_to_a_wrong_value() {
    let Some(browser) = Browser::start(Scripts::On, 360) else { return };
    let served = Served::customers(&[]);
    for target in ["/", "/?show-as=results&state-is=NY", "/?show-as=results&balance-to=lots"] {
        browser.open(served.port, target);
        assert_eq!(browser.value("document.documentElement.scrollWidth"), 360, "{target}");
    }
    assert_eq!(browser.value("document.activeElement.value"), "lots");
}
