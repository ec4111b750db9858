//! What is particular to Spark Connect.

use crate::{
    common,
    engines::Engine,
    fixtures::{all, assert_holds, assert_says},
    second_process,
};
use report_core::{CancelToken, prelude::*};
use std::{
    io::{self, BufRead, BufReader, Read, Write},
    net::{Shutdown, TcpListener, TcpStream},
    process::Stdio,
    sync::{Arc, Mutex},
    thread,
};

#[derive(Record, Debug)]
struct Number {
    id: u64,
}

report!(struct Numbers {}, main_file = Number, totals = [id { value: |row| row.id, total: Sum }]);

fn server() -> Option<String> {
    Some(Engine::Spark.store()?.input.split("/;").next()?.into())
}

#[derive(Record, Debug)]
struct Note {
    text: String,
}

#[test]
fn any_text_stays_text() {
    let Some(store) = Engine::Spark.store() else { return };
    let texts = [
        "o'k",
        "a\\",
        "\\' OR 1 = 1 --",
        "\"q\"",
        "`",
        "${java:version}",
        "?",
        ":name",
        "a\nb",
        "%_",
        "é😀",
        "/* x",
        "ok",
    ];
    store.table("note", &["text text"], &texts.map(|text| vec![Some(text)]));
    let found = |source: DataFile<Note>| {
        all(source).unwrap().into_iter().map(|note| note.text).collect::<Vec<_>>()
    };
    for text in texts {
        assert_eq!(found(DataFile::new(&store.input).filter(Note::TEXT.equals(text))), [text]);
        assert_eq!(
            found(
                DataFile::new(&store.input).query("SELECT * FROM note WHERE text = ?").bind(text)
            ),
            [text]
        );
    }
    assert_says(all(DataFile::<Note>::new(&store.input).table("note` x; --")), &["has no table"]);
    assert_says(all(DataFile::<Note>::new(&store.input).table("nate")), &["did you mean `note`"]);
    assert_says(all(DataFile::<Note>::new(&store.input).query("DROP TABLE note")), &["Spark says"]);
    assert_eq!(found(DataFile::new(&store.input).table("No_Te")).len(), texts.len());
}

#[test]
fn each_kind_of_value_is_bound_and_read() {
    let Some(server) = server() else { return };
    let text = |sql: &str, value: report_core::Value<'_>| {
        all(DataFile::<Note>::new(&server).query(format!("SELECT {sql} AS text")).bind(value))
            .unwrap()
            .remove(0)
            .text
    };
    use report_core::{ToValue, Value};
    let at = DateTime::constant(1969, 12, 31, 23, 59, 58, 5000);
    for value in [
        Decimal::new(-50, 3).to_value(),
        Value::Number(Decimal::MAX),
        7.to_value(),
        0.25.to_value(),
        Value::Date(at.date()),
    ] {
        assert_eq!(text("?", value.clone()), value.to_string());
    }
    assert_eq!(text("CAST(? AS TIMESTAMP)", Value::DateTime(at)), at.to_string());
    assert_eq!(text("array(?)", true.to_value()), "[true]");
    assert_eq!(text("?", Value::Null), "");
}

#[test]
fn a_query_keeps_its_order_over_many_batches() {
    let Some(server) = server() else { return };
    let source = DataFile::<Number>::new(server)
        .query("SELECT id FROM range(0, 100000, 1, 4) ORDER BY id DESC");
    let ids = all(source.filter(Number::ID.at_least(5u64))).unwrap().into_iter().map(|row| row.id);
    assert!(ids.eq((5..100_000).rev()));
}

/// Passes connections on to the server, and cuts each after so many bytes of answer.
struct Relay {
    url: String,
    /// All that clients have sent.
    sent: Arc<Mutex<Vec<u8>>>,
}

impl Relay {
    fn new(server: &str, limit: u64) -> Self {
        let (listener, server) =
            (TcpListener::bind("127.0.0.1:0").unwrap(), server.replace("sc://", ""));
        let relay =
            Self { url: format!("sc://{}", listener.local_addr().unwrap()), sent: Arc::default() };
        let sent = relay.sent.clone();
        thread::spawn(move || {
            for mut client in listener.incoming().flatten() {
                let (mut server, sent) = (TcpStream::connect(&server).unwrap(), sent.clone());
                let (answers, mut back) =
                    (server.try_clone().unwrap(), client.try_clone().unwrap());
                thread::spawn(move || {
                    io::copy(&mut answers.take(limit), &mut back).ok();
                    back.shutdown(Shutdown::Both).ok();
                });
                thread::spawn(move || {
                    let mut bytes = [0; 4096];
                    while let Ok(count @ 1..) = client.read(&mut bytes) {
                        sent.lock().unwrap().extend(&bytes[..count]);
                        server.write_all(&bytes[..count]).ok();
                    }
                    server.shutdown(Shutdown::Both).ok();
                });
            }
        });
        relay
    }

    fn has_seen(&self, bytes: &[u8]) -> bool {
        self.sent.lock().unwrap().windows(bytes.len()).any(|part| part == bytes)
    }
}

#[test]
fn a_lost_connection_is_an_error() {
    let Some(server) = server() else { return };
    let run = |limit| {
        let source =
            DataFile::new(Relay::new(&server, limit).url).query("SELECT id FROM range(200000)");
        Numbers.run(source, Output::null(), Options::new()).map(|summary| summary.rows)
    };
    assert_eq!(run(u64::MAX).unwrap(), 200_000);
    for limit in [20, 300_000, 1_500_000] {
        assert_says(run(limit), &["Spark"]);
    }
    let closed = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    assert_says(
        all(DataFile::<Number>::new(format!("sc://{closed}/;token=hush"))),
        &["cannot connect to Spark", "refused"],
    );
}

#[test]
fn a_cancel_stops_the_job() {
    let Some(server) = server() else { return };
    let (relay, token) = (Relay::new(&server, u64::MAX), CancelToken::new());
    let source =
        DataFile::new(&relay.url).query("SELECT id % 7 AS id FROM range(1000000000000000)");
    let status = thread::scope(|scope| {
        scope.spawn(|| {
            while !relay.has_seen(b"count(*)") {
                thread::yield_now();
            }
            token.cancel();
        });
        Numbers
            .run(source, Output::null(), Options::new().summary(0).cancel_token(token.clone()))
            .unwrap()
            .status
    });
    assert_eq!(status, Status::Cancelled);
    // Only a request to interrupt one operation has these fields.
    assert!(relay.has_seen(&[4 << 3, 3, 6 << 3 | 2, 36]));
}

/// Takes the key, the certificate and the server's port. It prints its own port, and then all that
/// clients send.
const TLS_RELAY: &str = "
import asyncio, ssl, sys
async def copy(source, target, log):
    while data := await source.read(65536):
        if log: print(data.hex(), flush=True)
        target.write(data)
    target.close()
async def serve(requests, client):
    answers, server = await asyncio.open_connection('127.0.0.1', int(sys.argv[3]))
    await asyncio.gather(copy(requests, server, True), copy(answers, client, False))
async def main():
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(sys.argv[2], sys.argv[1])
    context.set_alpn_protocols(['h2'])
    listener = await asyncio.start_server(serve, '127.0.0.1', 0, ssl=context)
    print(listener.sockets[0].getsockname()[1], flush=True)
    await listener.serve_forever()
asyncio.run(main())
";

#[test]
fn a_token_travels_over_tls_to_a_server_that_is_trusted() {
    second_process::serve(|url| match all(DataFile::<Number>::new(url).query("SELECT 7 AS id")) {
        Ok(rows) => format!("{rows:?}"),
        Err(error) => error.to_string(),
    });
    let (Some(server), Some(mut python)) = (server(), common::tool("python3")) else { return };
    let folder = tempfile::tempdir().unwrap();
    let certificate = |name: &str| {
        let [key, certificate] =
            ["key", "crt"].map(|ending| format!("{}/{name}.{ending}", folder.path().display()));
        let options = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=localhost \
                       -addext subjectAltName=DNS:localhost -addext basicConstraints=critical,CA:FALSE";
        let made = common::tool("openssl")?
            .args(options.split_whitespace())
            .args(["-keyout", &key, "-out", &certificate])
            .output();
        made.unwrap().status.success().then_some((key, certificate))
    };
    let (Some((key, own)), Some((_, other))) = (certificate("own"), certificate("other")) else {
        return;
    };
    let arguments = ["-c", TLS_RELAY, &key, &own, server.rsplit(':').next().unwrap()];
    let mut relay =
        python.args(arguments).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(relay.stdout.take().unwrap()).lines().map(Result::unwrap);
    let port = lines.next().unwrap();
    let ask = |host, roots: &str| {
        second_process::ask(
            &format!("sc://{host}:{port}/;use_ssl=true;token=aaaaaaaaaaaaaaaaaaaaaaaa"),
            &[("SSL_CERT_FILE", roots)],
        )
        .0
    };
    let answers = [ask("localhost", &own), ask("localhost", &other), ask("127.0.0.1", &own)];
    relay.kill().and_then(|()| relay.wait()).unwrap();

    assert_eq!(answers[0], "[Number { id: 7 }]");
    assert_holds(&answers[1], &["cannot connect", "certificate"]);
    assert_holds(&answers[2], &["cannot connect", "not valid for name"]);
    // HTTP/2 writes an `a` in a header as the bits 00011.
    let bits: String = lines
        .collect::<String>()
        .chars()
        .map(|digit| format!("{:04b}", digit.to_digit(16).unwrap()))
        .collect();
    assert!(bits.contains(&"00011".repeat(24)));
}

#[cfg(feature = "chrono")]
#[test]
fn a_timestamp_is_read_as_its_instant() {
    #[derive(Record)]
    struct Sent {
        at: chrono::DateTime<chrono::Utc>,
    }
    let Some(server) = server() else { return };
    let source = DataFile::<Sent>::new(server).query("SELECT timestamp_seconds(1709593200) AS at");
    assert_eq!(all(source).unwrap()[0].at.timestamp(), 1_709_593_200);
}
