//! The router in an application, with every kind of parameter and a record with a parent.

use crate::{http::get, support::serve};
use report_core::{
    prelude::*,
    viewer::{
        Viewer,
        axum::{Router, extract::Request, http::StatusCode, middleware},
    },
};
use std::{net::IpAddr, rc::Rc};

#[derive(FieldType, Clone, Copy, Debug, Default)]
enum Carrier {
    #[default]
    Road,
    Rail,
}

#[derive(Record)]
struct Depot {
    depot_id: u32,
    /// Where it stands.
    region: String,
}

#[derive(Record)]
struct Parcel {
    depot_id: u32,
    weight: f64,
    sent: DateTime,
    #[record(relate = depot_id)]
    depot: Depot,
}

fn parcels() -> Vec<Parcel> {
    let parcel = |number: u32| Parcel {
        depot_id: number % 2,
        weight: f64::from(number) + 0.5,
        sent: Date::constant(2024, 1, 1).at(number as i8, 30, 0, 0),
        depot: Depot {
            depot_id: number % 2,
            region: ["North", "South"][number as usize % 2].into(),
        },
    };
    (0..6).map(parcel).collect()
}

report!(
    #[derive(Default)]
    struct Parcels {
        /// The first day.
        #[parameter]
        from: Option<Date>,
        #[parameter]
        carrier: Carrier,
        #[parameter]
        also: Vec<Carrier>,
        #[parameter]
        codes: Vec<u8>,
        #[parameter]
        insured: Option<bool>,
        #[parameter]
        note: String,
        #[parameter]
        gateway: Option<IpAddr>,
        not_send: Rc<()>,
    },
    title = "Größe \"1\"/\r\n2",
    main_file = Parcel,
    columns = [weight { total: Sum }],
    on_total = |out, at| {
        let Self { from, carrier, also, codes, insured, note, not_send, .. } = &*self;
        out.text(format_args!("{from:?} {carrier:?} {also:?} {codes:?} {insured:?} {note:?}"));
        out.text(format_args!("weighs {} {not_send:?}", at.totals.weight()));
    },
);

pub fn application() -> Router {
    let report = || Parcels {
        from: Some(Date::constant(2024, 2, 29)),
        codes: vec![7],
        note: "usual".into(),
        gateway: Some([192, 0, 2, 77].into()),
        ..Parcels::default()
    };
    let viewer = || Viewer::with_source(report, parcels);
    let log_in =
        middleware::from_fn(async |_: Request, _: middleware::Next| StatusCode::UNAUTHORIZED);
    let southern = || Options::new().filter("depot.region = South".parse().unwrap());
    Router::new()
        .nest("/reports/parcels", viewer().router())
        .nest("/south", viewer().options(southern).router())
        .nest("/private", viewer().router().layer(log_in))
}

#[test]
fn it_works_under_a_prefix_and_behind_a_layer() {
    let port = serve(application());
    let results = get(port, "/reports/parcels?show-as=results");
    results.is(200).has("src=\"?show-as=preview\"").lacks("=\"/");
    get(port, "/private?show-as=csv").is(401);
    get(port, "/south?show-as=text").has("weighs 10.5");
    get(port, "/south").has("South").lacks("North");
}

#[test]
fn parameters_of_every_kind_are_set_and_cleared() {
    let port = serve(application());
    let get = |query: &str| get(port, &format!("/reports/parcels?{query}"));
    get("show-as=text").has("Some(2024-02-29) Road [] [7] None \"usual\"");
    get("show-as=text&from=&carrier=rail&also=Rail&also=Road&codes=&insured=no&note=")
        .has("None Rail [Rail, Road] [] Some(false) \"\"");
    let link = get("show-as=submit&from=&carrier=Rail&codes=1%0D%0A+2%0D%0A&insured=&note=");
    assert_eq!(
        link.header("location"),
        "?show-as=results&from=&carrier=Rail&codes=1&codes=2&note="
    );
    get("codes=1&codes=300").is(400).has("id=\"codes-option-fault\">“300” will not do.");
    get("carrier=rail").has("value=\"Rail\" selected").lacks("value=\"rail\"");
    get("").has("title=\"The first day.\"").lacks("gateway").lacks("192.0.2.77");
    get("show-as=text&gateway=127.0.0.1").is(400);
}

#[test]
fn a_parents_fields_and_other_kinds_can_be_selected() {
    let port = serve(application());
    let get = |query: &str| get(port, &format!("/reports/parcels?{query}"));
    get("").has("<h2>Depot</h2>").has("name=\"depot.region-is\" value=\"North\"");
    get("").has("name=\"depot_id-is\" value=\"1\"").has("type=\"datetime-local\"");
    get("").lacks("depot.depot_id");
    get("show-as=text&depot.region-is=North").has("weighs 7.5");
    get("show-as=text&weight-from=4.5").has("weighs 10");
    get("show-as=text&sent-to=2024-01-01T01:30").has("weighs 2");
    // A link keeps its meaning when the field now has another control.
    get("depot.region-contains=ort").has("name=\"depot.region-contains\" value=\"ort\"");
}

#[test]
fn any_title_gives_a_safe_file_name() {
    let reply = get(serve(application()), "/south?show-as=csv");
    assert_eq!(
        reply.header("content-disposition"),
        "attachment; filename=\"gr__e-1-2.csv\"; filename*=UTF-8''gr%C3%B6%C3%9Fe-1-2.csv"
    );
}
