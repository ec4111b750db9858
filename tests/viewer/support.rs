//! Servers to test.

use crate::{
    common,
    http::{self, Reply},
};
use report_core::viewer::axum::{self, Router};
use std::{
    io::{BufRead, BufReader},
    net::TcpListener,
    process::{Child, Stdio},
    thread,
    time::Duration,
};

/// The `customers` example, serving until it is dropped.
pub struct Served {
    child: Child,
    pub port: u16,
}

impl Served {
    pub fn customers(arguments: &[&str]) -> Self {
        Self::customers_on(0, arguments)
    }

    pub fn customers_on(port: u16, arguments: &[&str]) -> Self {
        let mut command = common::example("customers");
        command.args(arguments).args(["--serve", &port.to_string()]).stdout(Stdio::piped());
        let mut child = command.stderr(Stdio::null()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let address = line.strip_prefix("Serving at http://127.0.0.1:").expect(&line);
        Self { port: address.split('/').next().unwrap().parse().unwrap(), child }
    }

    pub fn get(&self, query: &str) -> Reply {
        http::get(self.port, &format!("/?{query}"))
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

/// Serves an application until the tests end, and returns its port.
pub fn serve(application: Router) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    listener.set_nonblocking(true).unwrap();
    thread::spawn(move || {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        runtime.block_on(async {
            axum::serve(tokio::net::TcpListener::from_std(listener).unwrap(), application).await
        })
    });
    port
}

/// Waits for what must come about. The limit only keeps a fault from hanging the tests.
#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    for _ in 0..6000 {
        if holds() {
            return;
        }
        thread::sleep(Duration::from_millis(20));
    }
    panic!("it never came about that {what}");
}
