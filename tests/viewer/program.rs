//! `customers --serve`.

use crate::{
    common,
    http::{self, Reply},
    support::{Served, eventually},
};
use std::{fs, process::Stdio};

const HEADER: &str = "name,state,status,balance,since,tax_exempt\n";

fn grand_total(reply: &Reply) -> &str {
    let line = reply
        .is(200)
        .text()
        .lines()
        .find(|line| line.contains("Grand total") || line.contains("Gesamt"));
    line.map_or("none", |line| line.split_whitespace().last().unwrap())
}

#[test]
fn each_kind_of_selection_gives_the_right_total() {
    let served = Served::customers(&[]);
    let totals = [
        ("", "136,231.05"),
        ("state-is=NY&state-is=OR", "26,891.70"),
        ("status-is=On+hold", "67,376.65"),
        ("name-contains=SUPPLY", "16,286.50"),
        ("name-contains=SUPPLY&name-case=yes", "none"),
        ("balance-from=-425&balance-to=0", "-485.00"),
        ("since-from=2023-09-18", "8,660.00"),
        ("tax_exempt-is=yes", "20,056.35"),
        ("owing_only=yes&state-is=CA", "42,530.90"),
        ("state-is=CA&status-is=Active&balance-from=0", "20,770.00"),
    ];
    for (query, total) in totals {
        assert_eq!(grand_total(&served.get(&format!("show-as=text&{query}"))), total, "{query}");
    }
}

#[test]
fn downloads_are_what_the_command_line_writes() {
    let served = Served::customers(&[]);
    for (format, extension) in [("text", "txt"), ("csv", "csv"), ("html", "html")] {
        let arguments = ["--where", "state = NY", "--format", format];
        let written = common::example("customers").args(arguments).output().unwrap().stdout;
        let reply = served.get(&format!("show-as={format}&state-is=NY"));
        assert_eq!(reply.is(200).text(), String::from_utf8(written).unwrap());
        let name = format!("attachment; filename=\"customer-list.{extension}\"");
        assert!(reply.header("content-disposition").starts_with(&name));
    }
    let pdf = served.get("show-as=pdf").body;
    assert!(pdf.starts_with(b"%PDF-") && pdf.trim_ascii_end().ends_with(b"%%EOF"));
    let book = std::io::Cursor::new(served.get("show-as=xlsx").body);
    let mut book: calamine::Xlsx<_> = calamine::Reader::new(book).unwrap();
    let sheets = calamine::Reader::worksheets(&mut book);
    assert!(sheets[0].1.used_cells().any(|(.., cell)| *cell == "Tidepool Optics"));
}

#[test]
fn a_form_becomes_a_link_of_what_is_switched_on() {
    let form = "show-as=submit&state-is=NY&name-use=yes&name-contains=a%26b&name-case=yes\
                &balance-use=yes&balance-from=&balance-to=5&since-from=junk&tax_exempt-use=yes";
    let reply = Served::customers(&[]).get(form);
    let link = "?show-as=results&owing_only=no&name-contains=a%26b&name-case=yes&balance-to=5\
                &tax_exempt-is=no";
    assert_eq!(reply.is(303).header("location"), link);
}

#[test]
fn a_wrong_value_is_explained_beside_its_control_and_nothing_runs() {
    let served = Served::customers(&[]);
    let cases = [
        ("balance-from=lots", "balance-row", "“lots” will not do. Enter a number"),
        ("balance-from=9&balance-to=1", "balance-row", "“From” is beyond “To”"),
        ("balance-to=1&balance-to=2", "balance-row", "The link gives this more than one value"),
        ("since-to=2023-02-30", "since-row", "“2023-02-30” will not do. Enter a date"),
        ("status-is=Active&status-is=Gone", "status-row", "“Gone” will not do."),
        ("name-contains=a&name-case=maybe", "name-row", "“maybe” will not do."),
        ("owing_only=perhaps", "owing_only-option", "“perhaps” will not do. Enter yes or no."),
    ];
    for (query, row, words) in cases {
        for view in ["results", "preview", "csv"] {
            let reply = served.get(&format!("show-as={view}&{query}"));
            reply.is(400).has(&format!("id=\"{row}-fault\">{words}")).lacks("Quillbrook");
        }
    }
    for key in ["stat-is", "balance-contains", "name-from", "state-use"] {
        served.get(&format!("show-as=csv&{key}=1")).is(400).has(&format!("not have: “{key}”"));
    }
    served.get("show-as=docx").is(404);
}

#[test]
fn a_path_is_neither_shown_nor_taken() {
    let folder = tempfile::tempdir().unwrap();
    let codes = folder.path().join("private-codes.csv");
    fs::write(&codes, "code,name\nNY,Empire State\n").unwrap();
    let served = Served::customers(&["--states", codes.to_str().unwrap()]);
    served.get("show-as=preview").is(200).has("Total Empire State").has("Total TX");
    served.get("").is(200).lacks("private-codes").lacks("\"states\"").lacks("code table");
    served.get("show-as=text&states=examples/data/states.csv").is(400).lacks("New York");

    fs::remove_file(&codes).unwrap();
    for view in ["preview", "pdf"] {
        let reply = served.get(&format!("show-as={view}"));
        reply.is(500).has("The report failed").lacks("private-codes");
        assert_eq!(reply.header("content-disposition"), "");
    }
}

#[test]
fn only_known_hosts_are_answered() {
    let served = Served::customers(&["--allow-host", "Reports.Example"]);
    let status = |host| Reply::read(http::ask(served.port, host, "/?show-as=csv")).status;
    for host in ["localhost", "LOCALHOST:80", "127.0.0.1:1", "[::1]:8080", "reports.example:443"] {
        assert_eq!(status(host), 200, "{host}");
    }
    for host in ["other.example", "localhost.other.example", "localhost:1@other.example", ""] {
        assert_eq!(status(host), 403, "{host}");
    }
    Reply::read(http::send(served.port, "GET / HTTP/1.0\r\n\r\n")).is(403);
}

#[test]
fn flags_beside_serve_hold_for_every_run() {
    let flags = ["--where", "state in (CA, NY)", "--locale", "de-DE", "--owing-only"];
    let served = Served::customers(&flags);
    assert_eq!(grand_total(&served.get("show-as=text")), "66.481,65");
    assert_eq!(grand_total(&served.get("show-as=text&owing_only=no")), "66.056,65");
    assert_eq!(grand_total(&served.get("show-as=text&state-is=TX")), "none");
    served.get("").has("value=\"NY\"").lacks("value=\"TX\"");

    let served = Served::customers(&["--select-by", "balance,state", "--summary"]);
    served.get("").has("state-is").lacks("name-contains");
    served.get("show-as=text&name-contains=a").is(400);
    served.get("show-as=text").has("26,741.35").lacks("Redcobble");
}

#[test]
fn what_cannot_be_served_is_refused_at_the_start() {
    let cases: [(&[&str], _, _); 7] = [
        (&["-", "--serve", "0"], 2, "only once"),
        (&["absent.csv", "--serve", "0"], 1, "absent.csv"),
        (&["--serve", "0", "--output", "a.pdf"], 2, "cannot be used with"),
        (&["--serve", "0", "--select-by", "stat"], 2, "did you mean"),
        (&["--serve", "0", "--max-runs", "0"], 2, "--max-runs"),
        (&["--allow-host", "a.example"], 2, "--serve"),
        (&["--allow-host", "a.example", "--explain"], 2, "--allow-host"),
    ];
    for (arguments, code, words) in cases {
        let output =
            common::example("customers").args(arguments).stdin(Stdio::null()).output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(code) && said.contains(words),
            "{arguments:?}: {said}"
        );
    }
}

#[test]
fn text_stays_text_in_every_page() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("customers.csv");
    let row = "</main><script>x</script>,\"\"\"><i>\",Active,1,2020-01-01,no\n";
    fs::write(&input, format!("{HEADER}{row}{row}")).unwrap();
    let served = Served::customers(&[input.to_str().unwrap()]);
    let markup = "%22%3E%3Ci%3E";
    let queries = [
        String::new(),
        format!("show-as=results&state-is={markup}"),
        format!("show-as=preview&state-is={markup}"),
        format!("name-contains={markup}&balance-to={markup}&owing_only={markup}&{markup}=1"),
    ];
    for query in queries {
        let reply = served.get(&query);
        reply.has("&quot;&gt;&lt;i&gt;").lacks("<i>").lacks("<script>");
        let policy = reply.header("content-security-policy");
        assert!(policy.contains("default-src 'none'") && policy.contains("script-src 'nonce-"));
    }
    let reply = served.get("show-as=submit&name-use=yes&name-contains=%0D%0AX:%20%FF");
    assert!(reply.header("location").ends_with("name-contains=%0D%0AX%3A+%EF%BF%BD"));
}

#[test]
fn controls_follow_the_data_and_skipped_rows_are_owned_up_to() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("customers.csv");
    let rows = "A,NY,Active,-5.25,2020-01-01,no\nB,NY,Active,70,2021-01-01,no\n";
    fs::write(&input, format!("{HEADER}{rows}")).unwrap();
    let served = Served::customers(&[input.to_str().unwrap(), "--skip-bad-rows"]);
    served.get("").has("min=\"-5.25\" max=\"70\"").has("from 2020-01-01 to 2021-01-01");

    let more = "C,,Active,900,2020-01-01,no\nD,NY,Active,much,2020-01-01,no\n";
    fs::write(&input, format!("{HEADER}{rows}{more}")).unwrap();
    eventually("the new highest is shown", || served.get("").text().contains("max=\"900\""));
    served.get("").has("(blank)");
    assert_eq!(grand_total(&served.get("show-as=text&state-is=")), "900.00");
    served.get("show-as=preview").has("1 row could not be read");

    fs::remove_file(&input).unwrap();
    eventually("the loss is shown", || served.get("").text().contains("data could not be read"));
    served.get("").has("state-contains").lacks("customers.csv");
}

#[test]
fn half_sent_requests_are_closed_and_others_are_answered() {
    use std::io::{Read, Write};
    let served = Served::customers(&[]);
    let half_send = |_| {
        let mut stream = std::net::TcpStream::connect(("127.0.0.1", served.port)).unwrap();
        stream.write_all(b"GET / HTTP/1.1\r\nHost: loc").unwrap();
        // The limit only keeps a fault from hanging the test.
        stream.set_read_timeout(Some(std::time::Duration::from_secs(120))).unwrap();
        stream
    };
    let silent: Vec<_> = (0..300).map(half_send).collect();
    assert_eq!(grand_total(&served.get("show-as=text")), "136,231.05");
    for mut stream in silent {
        stream.read_to_end(&mut Vec::new()).unwrap();
    }
}
