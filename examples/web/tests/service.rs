//! The service as a client meets it, on the server that `.ci/postgres` starts.

use sqlx::{AssertSqlSafe, PgPool};
use std::{
    io::{BufRead, BufReader, Read, Write},
    net::TcpStream,
    process::{Child, Command, Stdio},
    time::Duration,
};

/// 2024 has three rows, 2025 has more than anyone would wait for, and 2026 has a bad one.
const SALES: &str = "CREATE VIEW sales AS
    SELECT country, day::date, amount::numeric FROM (VALUES
        ('Peru', '2024-03-05', 1000.25), ('Chile', '2024-01-02', 200.5), ('Peru', '2024-02-01', 34),
        ('Chile', '2026-01-01', NULL)) AS few (country, day, amount)
    UNION ALL SELECT 'Peru', DATE '2025-01-01', n FROM generate_series(1, 1500000) AS n";

struct Service(Child, String);

impl Service {
    fn start(database: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_web"));
        let mut child =
            command.args([database, "127.0.0.1:0"]).stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        Self(child, line.split('/').nth(2).unwrap().into())
    }

    /// HTTP 1.0, so that the body comes as it is.
    fn request(&self, year: u32) -> TcpStream {
        let mut stream = TcpStream::connect(&self.1).unwrap();
        write!(stream, "GET /sales/{year} HTTP/1.0\r\n\r\n").unwrap();
        stream
    }

    fn get(&self, year: u32) -> (String, Vec<u8>) {
        let mut all = Vec::new();
        self.request(year).read_to_end(&mut all).unwrap();
        let body =
            all.split_off(all.windows(4).position(|bytes| bytes == b"\r\n\r\n").unwrap() + 4);
        (String::from_utf8(all).unwrap(), body)
    }

    fn is_reporting(&self) -> bool {
        let threads = std::fs::read_dir(format!("/proc/{}/task", self.0.id())).unwrap();
        threads.flatten().any(|thread| {
            std::fs::read(thread.path().join("comm")).is_ok_and(|name| name == b"report\n")
        })
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

fn text_of(pdf: &[u8]) -> String {
    let mut command = Command::new("pdftotext");
    let mut child = command
        .args(["-layout", "-", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(pdf).unwrap();
    let text = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[tokio::test]
async fn requests_are_answered_side_by_side_and_a_dropped_one_ends_its_run() {
    let Ok(server) = std::env::var("REPORT_TEST_POSTGRES") else {
        assert_ne!(std::env::var("CI").as_deref(), Ok("true"), "REPORT_TEST_POSTGRES is not set");
        return eprintln!("skipped: REPORT_TEST_POSTGRES is not set");
    };
    let (admin, database) =
        (PgPool::connect(&server).await.unwrap(), format!("{server}/web_example"));
    for sql in ["DROP DATABASE IF EXISTS web_example WITH (FORCE)", "CREATE DATABASE web_example"] {
        sqlx::raw_sql(AssertSqlSafe(sql)).execute(&admin).await.unwrap();
    }
    sqlx::raw_sql(SALES).execute(&PgPool::connect(&database).await.unwrap()).await.unwrap();
    let service = Service::start(&database);

    let mut long = service.request(2025);
    long.read_exact(&mut [0; 1000]).unwrap();

    let (head, pdf) = service.get(2024);
    assert!(head.contains(" 200 ") && head.contains("application/pdf"), "{head}");
    let text = text_of(&pdf);
    assert!(
        text.contains(
            "1 Feb 2024 34.00 5 Mar 2024 1,000.25 Total Peru 1,034.25 Grand total 1,234.75"
        ),
        "{text}"
    );
    assert!(service.get(2026).0.contains(" 500 "));

    assert!(service.is_reporting());
    drop(long);
    let has_ended = (0..200).any(|_| {
        std::thread::sleep(Duration::from_millis(50));
        !service.is_reporting()
    });
    assert!(has_ended);
}
