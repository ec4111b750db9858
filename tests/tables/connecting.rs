//! A URL and an environment lead where they lead psql.

use crate::{fixtures::*, own_server::Server, second_process};
use report_core::{Error, prelude::*};
use std::{fs, io::Read, net::TcpListener, os::unix::fs::PermissionsExt};

#[derive(Record)]
struct Facts {
    facts: String,
}

/// Each schema has this view. It tells how it was reached.
const VIEW: &str = "concat_ws(' ', current_user, current_database(), current_schema,
    CASE WHEN inet_client_addr() IS NULL THEN 'socket' ELSE 'network' END,
    timestamptz '2024-01-31 12:00Z', nullif(nullif(current_setting('application_name'), ''), 'psql'),
    CASE WHEN pg_is_in_recovery() THEN 'standby' END) AS facts";

const PASSWORD: &str = r"open:se\same";

fn facts(url: &str) -> Result<String, Error> {
    Ok(all(DataFile::<Facts>::new(url))?.remove(0).facts)
}

fn serve() {
    second_process::serve(|url| facts(url).unwrap_or_else(|error| format!("error: {error}")));
}

struct Site {
    server: Server,
    port: String,
    home: String,
}

impl Site {
    fn new() -> Option<Self> {
        let server = Server::new(
            "local all ann scram-sha-256\nlocal all all trust
             host all ann 127.0.0.1/32 scram-sha-256\nhost all all 127.0.0.1/32 trust",
        )?;
        server.start(&["timezone=UTC"]);
        server.administer(&format!(
            "CREATE USER ann SUPERUSER PASSWORD '{PASSWORD}'; CREATE USER \"bo@x\" SUPERUSER;
             \\c template1
             CREATE SCHEMA other; CREATE VIEW facts AS SELECT {VIEW};
             CREATE VIEW other.facts AS SELECT 'other: ' || facts AS facts FROM facts;
             \\c postgres
             CREATE DATABASE admin; CREATE DATABASE ann; CREATE DATABASE sales;"
        ));
        let (port, home) = (server.port.to_string(), server.file(""));
        Some(Self { server, port, home })
    }

    fn write(&self, name: &str, mode: u32, text: &str) -> String {
        let path = self.server.file(name);
        fs::write(&path, text.replace("PORT", &self.port)).unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(mode)).unwrap();
        path
    }

    /// Our answer and warnings. Without other variables, `admin` connects over the network.
    fn ask(&self, url: &str, given: &[(&str, &str)]) -> (String, String) {
        let (answer, warnings) =
            second_process::ask(&url.replace("PORT", &self.port), &self.variables(given));
        assert!(!answer.contains("same") && !warnings.contains("same"), "{answer} {warnings}");
        (answer, warnings)
    }

    fn variables<'a>(&'a self, given: &[(&'a str, &'a str)]) -> Vec<(&'a str, &'a str)> {
        let usual = [
            ("HOME", &self.home[..]),
            ("PGSYSCONFDIR", &self.home),
            ("PGHOST", "127.0.0.1"),
            ("PGPORT", &self.port),
            ("PGUSER", "admin"),
        ];
        [&usual[..], given].concat()
    }

    #[track_caller]
    fn check(&self, url: &str, given: &[(&str, &str)], expected: &str) {
        let (ours, _) = self.ask(url, given);
        assert_holds(&ours, &[expected]);
        let theirs = self.server.psql(
            &url.replace("PORT", &self.port),
            "TABLE facts",
            &self.variables(given),
        );
        assert_eq!(
            Some(ours).filter(|ours| !ours.starts_with("error: ")),
            theirs,
            "{url} {given:?}"
        );
    }
}

#[test]
fn the_url_outranks_a_service_and_that_the_variables() {
    serve();
    let Some(site) = Site::new() else { return };
    let (bare, folder) = ("postgres://", site.home.trim_end_matches('/'));
    site.check(bare, &[], "admin admin public network 2024-01-31 12:00:00+00");
    site.check(bare, &[("PGDATABASE", "sales")], "admin sales");
    site.check(bare, &[("PGUSER", "ann"), ("PGPASSWORD", PASSWORD)], "ann ann");
    site.check(bare, &[("PGOPTIONS", "-c search_path=other")], "other: admin");
    site.check(bare, &[("PGAPPNAME", "monthly")], "+00 monthly");
    site.check(bare, &[("PGTZ", "Asia/Tokyo"), ("PGOPTIONS", "-c TimeZone=CET")], "21:00:00+09");
    site.check(bare, &[("PGTZ", "Nowhere")], "PGTZ: PostgreSQL says");
    site.check(bare, &[("PGDATESTYLE", "German")], "31.01.2024");
    site.check(bare, &[("PGHOST", folder), ("PGSSLMODE", "require")], "socket");
    site.check(bare, &[("PGHOST", folder), ("PGSSLMODE", "verify-full")], "socket");
    site.check(bare, &[("PGHOST", folder), ("PGHOSTADDR", "127.0.0.1")], "network");
    site.check(bare, &[("PGHOST", ""), ("PGHOSTADDR", "127.0.0.1")], "network");
    site.check(bare, &[("PGREQUIRESSL", "1")], "does not support TLS");
    site.check(bare, &[("PGCLIENTENCODING", "LATIN1"), ("PGGSSENCMODE", "disable")], "admin");

    let others =
        [("PGDATABASE", "sales"), ("PGOPTIONS", "-c search_path=other"), ("PGHOST", folder)];
    site.check("postgresql://127.0.0.1:PORT/ann?options=", &others, "admin ann public network");
    site.check("postgres:///ann?dbname=admin&dbname=", &others, "other: admin admin other socket");
    site.check("postgres:///sales?user=bo@x", &[], "bo@x sales");
    site.check("postgres://ann:open%3Ase%5Csame@/sales", &[("PGPASSWORD", "wrong")], "ann sales");
    site.check(&format!("postgres://{}/sales", folder.replace('/', "%2F")), &[], "socket");
    site.check(&format!("postgres://127.0.0.1/sales?host={folder}"), &[], "socket");

    site.write(
        ".pg_service.conf",
        0o644,
        "[a]\n# note\n dbname=sales \ndbname=ann\n[bad]\ncolour=red",
    );
    site.write("pg_service.conf", 0o644, "[a]\nuser=bo@x\n[b]\r\nuser=bo@x\r\ndbname=ann\r\n");
    let own = site.write("services", 0o644, "[a]\ndbname=ann\nport=PORT");
    site.check(bare, &[("PGSERVICE", "a"), ("PGDATABASE", "ann")], "admin sales");
    site.check("postgres:///admin", &[("PGSERVICE", "a")], "admin admin");
    site.check("postgres://?service=b", &[("PGSERVICE", "a")], "bo@x ann");
    site.check(bare, &[("PGSERVICE", "a"), ("PGSERVICEFILE", &own)], "admin ann");
    site.check(bare, &[("PGSERVICE", "c")], "(from PGSERVICE): there is no section `[c]`");
    site.check(bare, &[("PGSERVICE", "bad")], "line 6: unknown option `colour`");
}

#[test]
fn the_password_file_is_read_as_psql_reads_it() {
    serve();
    let Some(site) = Site::new() else { return };
    let url = "postgres://ann@/sales";
    site.check(url, &[], "the server asks for a password");
    let lines = "#*:*:*:*:no\n127.0.0.1:1:*:*:no\n\\*:*:*:*:no\n*:*:ann:*:no\n\
                 127.0.0.1:PORT:sales:a\\nn:open\\:se\\\\same:rest\r\n*:*:*:*:no\n";
    site.write(".pgpass", 0o600, lines);
    site.check(url, &[], "ann sales");
    site.check(url, &[("PGPASSWORD", "")], "ann sales");
    site.check(url, &[("PGPASSWORD", "wrong")], "password authentication failed");
    site.check("postgres://ann@/ann", &[], "password authentication failed");

    let any = "*:*:*:ann:open\\:se\\\\same";
    site.check("postgres://ann@/ann", &[("PGPASSFILE", &site.write("own", 0o600, any))], "ann ann");
    let shared = [("PGPASSFILE", &site.write("shared", 0o640, any)[..])];
    site.check(url, &shared, "the server asks for a password");
    assert_holds(&site.ask(url, &shared).1, &["shared is not read", "chmod 600"]);
}

#[test]
fn servers_are_tried_in_turn_for_the_wanted_role() {
    serve();
    let (Some(site), Some(standby)) = (Site::new(), Site::new()) else { return };
    standby.server.shell("touch data/standby.signal");
    standby.server.start(&["timezone=Asia/Tokyo"]);
    let [first, second] = [&site.port, &standby.port].map(|port| format!("127.0.0.1:{port}"));
    for (hosts, role, expected) in [
        ([&first, &second], "any", "+00"),
        ([&first, &second], "standby", "standby"),
        ([&first, &second], "read-only", "standby"),
        ([&first, &second], "prefer-standby", "standby"),
        ([&first, &first], "prefer-standby", "+00"),
        ([&second, &first], "primary", "+00"),
        ([&second, &first], "read-write", "+00"),
        ([&second, &second], "primary", "(from PGTARGETSESSIONATTRS) asks for"),
    ] {
        let url = format!("postgres://{},{}/sales", hosts[0], hosts[1]);
        site.check(&url, &[("PGTARGETSESSIONATTRS", role)], expected);
    }
    let absent = site.server.file("absent");
    site.check(&format!("postgres:///sales?host={absent},127.0.0.1"), &[], "network");
    site.server.administer("DROP DATABASE ann");
    site.check(&format!("postgres://{first},{second}/ann"), &[], "\"ann\" does not exist");

    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("postgres://{},{first}/sales", silent.local_addr().unwrap());
    site.check(&url, &[("PGCONNECT_TIMEOUT", "2")], "admin sales");
}

#[test]
fn a_server_that_accepts_and_stays_silent_is_given_up() {
    for (mode, greeting) in [("disable", ""), ("prefer", ""), ("require", "S"), ("prefer", "N")] {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = listener.local_addr().unwrap();
        let server = std::thread::spawn(move || {
            let (mut stream, _) = listener.accept().unwrap();
            std::io::Write::write_all(&mut stream, greeting.as_bytes()).unwrap();
            // This ends only when the client closes its socket.
            stream.read_to_end(&mut Vec::new()).unwrap()
        });
        let url = format!("postgres://me@{address}/db?sslmode={mode}&connect_timeout=1");
        assert_says(facts(&url), &["timed out after 1 s; `connect_timeout`"]);
        assert!(server.join().unwrap() > 0);
    }
}

#[test]
fn what_is_refused_is_named_and_no_password_is_shown() {
    serve();
    let Some(site) = Site::new() else { return };
    for (url, variable, part) in [
        ("postgres://?colour=red", None, "unknown option `colour`"),
        ("postgres://?replication=database", None, "`replication` is supported only as"),
        ("postgres://?port=1,2", None, "`port` must list one port"),
        ("postgres://", Some(("PGPORT", "x")), "`port` (from PGPORT) must be a number"),
        ("postgres://", Some(("PGHOSTADDR", "x")), "(from PGHOSTADDR) must be a numeric"),
        ("postgres://", Some(("PGSSLMODE", "yes")), "(from PGSSLMODE) must be disable, allow"),
        ("postgres://", Some(("PGGSSENCMODE", "require")), "(from PGGSSENCMODE) is supported only"),
        ("postgres://", Some(("PGREQUIREAUTH", "md5")), "(from PGREQUIREAUTH) is not supported"),
        ("postgres://", Some(("PGCONNECT_TIMEOUT", "x")), "(from PGCONNECT_TIMEOUT) must be"),
        ("postgres://", Some(("PGCHANNELBINDING", "require")), "channel binding"),
        ("postgres://?password=open&sesame=1", None, "%26"),
        ("postgres://?password=open&sesame", None, "%26"),
        ("postgres://ann:1/sesame@127.0.0.1", None, "%2F"),
        ("postgres://ann:open@sesame/x@127.0.0.1", None, "%40"),
        ("postgres://ann:1/x?sesame=1@127.0.0.1", None, "%3F"),
        ("postgres://ann:sesame", None, "`port` must be a number"),
    ] {
        assert_holds(&site.ask(url, variable.as_slice()).0, &[part]);
    }
}
