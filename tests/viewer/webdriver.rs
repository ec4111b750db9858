//! Headless Chromium, driven through ChromeDriver.

use crate::{
    common,
    http::{Reply, send},
    support::eventually,
};
use serde_json::{Value, json};
use std::{
    io::{BufRead, BufReader},
    process::{Child, Stdio},
};
use tempfile::TempDir;

pub const TAB: &str = "\u{e004}";
pub const ENTER: &str = "\u{e007}";
pub const RIGHT: &str = "\u{e014}";

#[derive(PartialEq)]
pub enum Scripts {
    On,
    Off,
}

pub struct Browser {
    driver: Child,
    port: u16,
    /// The path of the commands.
    base: String,
    profile: TempDir,
}

impl Browser {
    pub fn start(scripts: Scripts, width: u32) -> Option<Self> {
        let chromium = common::tool("chromium")?;
        let mut driver = common::tool("chromedriver")?;
        let mut driver = driver.arg("--port=0").stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(driver.stdout.take().unwrap()).lines().map(Result::unwrap);
        let started = lines.find(|line| line.contains("started successfully")).unwrap();
        let port = started.trim_end_matches('.').rsplit(' ').next().unwrap().parse().unwrap();
        std::thread::spawn(move || lines.count());
        let profile = tempfile::tempdir().unwrap();
        let mut browser = Self { driver, port, base: "/session".into(), profile };

        let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
                     --disable-background-networking --disable-component-update";
        let mut flags: Vec<_> = flags.split_whitespace().map(String::from).collect();
        flags.push(format!("--user-data-dir={}", browser.profile.path().display()));
        // Chromium does not start as root with its sandbox.
        #[cfg(unix)]
        if std::os::unix::fs::MetadataExt::uid(&browser.profile.path().metadata().unwrap()) == 0 {
            flags.push("--no-sandbox".into());
        }
        let allowed = if scripts == Scripts::On { 1 } else { 2 };
        let mut options = json!({
            "binary": chromium.get_program().to_str(),
            "args": flags,
            "prefs": { "profile.managed_default_content_settings.javascript": allowed },
        });
        // A window cannot be as narrow as a phone.
        if width < 500 {
            options["mobileEmulation"] =
                json!({ "deviceMetrics": { "width": width, "height": 800 } });
        }
        let wanted =
            json!({ "goog:chromeOptions": options, "goog:loggingPrefs": { "browser": "SEVERE" } });
        let made = browser.post("", json!({ "capabilities": { "alwaysMatch": wanted } }));
        browser.base = format!("/session/{}", made["sessionId"].as_str().unwrap());
        browser.post("/window/rect", json!({ "width": width.max(500), "height": 1200 }));
        Some(browser)
    }

    fn call(&self, method: &str, command: &str, body: &str) -> Reply {
        let head = format!("{method} {}{command} HTTP/1.1\r\nHost: localhost", self.base);
        Reply::read(send(
            self.port,
            &format!("{head}\r\nContent-Length: {}\r\n\r\n{body}", body.len()),
        ))
    }

    #[track_caller]
    fn post(&self, command: &str, body: Value) -> Value {
        let reply = self.call("POST", command, &body.to_string());
        serde_json::from_slice::<Value>(&reply.is(200).body).unwrap()["value"].take()
    }

    pub fn open(&self, port: u16, target: &str) {
        self.post("/url", json!({ "url": format!("http://127.0.0.1:{port}{target}") }));
    }

    #[track_caller]
    pub fn value(&self, expression: &str) -> Value {
        self.post("/execute/sync", json!({ "script": format!("return {expression}"), "args": [] }))
    }

    #[track_caller]
    fn element(&self, selector: &str) -> String {
        let found = self.post("/element", json!({ "using": "css selector", "value": selector }));
        let id = found.as_object().unwrap().values().next().unwrap();
        format!("/element/{}", id.as_str().unwrap())
    }

    #[track_caller]
    pub fn click(&self, selector: &str) {
        self.post(&format!("{}/click", self.element(selector)), json!({}));
    }

    #[track_caller]
    pub fn type_in(&self, selector: &str, text: &str) {
        self.post(&format!("{}/value", self.element(selector)), json!({ "text": text }));
    }

    /// Sends keys to whatever has the focus.
    pub fn press(&self, keys: &str) {
        let strokes = keys.chars().flat_map(|key| {
            ["keyDown", "keyUp"].map(|stroke| json!({ "type": stroke, "value": key.to_string() }))
        });
        let keyboard = json!({ "type": "key", "id": "keys", "actions": Vec::from_iter(strokes) });
        self.post("/actions", json!({ "actions": [keyboard] }));
    }

    /// Drags with the mouse, between two points of the window.
    pub fn drag(&self, from: [i64; 2], to: [i64; 2]) {
        let [from, to] = [from, to].map(|[x, y]| json!({ "type": "pointerMove", "x": x, "y": y }));
        let [down, up] = ["pointerDown", "pointerUp"].map(|it| json!({ "type": it, "button": 0 }));
        let mouse = json!({ "type": "pointer", "id": "mouse", "actions": [from, down, to, up] });
        self.post("/actions", json!({ "actions": [mouse] }));
    }

    /// Waits for the results, and returns the text in their frame.
    pub fn report(&self) -> String {
        let text =
            "document.querySelector('iframe')?.contentDocument?.querySelector('main')?.innerText";
        eventually("the report is shown", || {
            self.value(&format!("document.readyState == 'complete' && !!{text}")) == true
        });
        self.value(text).as_str().unwrap().into()
    }

    /// What the console was told, such as a breach of the page's policy.
    pub fn errors(&self) -> Value {
        self.post("/se/log", json!({ "type": "browser" }))
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.call("DELETE", "", "");
        self.driver.kill().ok();
        self.driver.wait().ok();
    }
}
