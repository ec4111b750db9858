//! A bare HTTP client for servers on loopback, which sends exactly what it is given.

use std::{
    io::{BufRead, BufReader, Read, Write},
    net::{Ipv4Addr, TcpStream},
    time::Duration,
};

pub struct Reply {
    pub status: u16,
    headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

impl Reply {
    pub fn read(stream: TcpStream) -> Self {
        let mut stream = BufReader::new(stream);
        let lines = stream.by_ref().lines().map(Result::unwrap);
        let head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
        let status = head[0].split(' ').nth(1).unwrap().parse().unwrap();
        let headers = head[1..].iter().map(|line| line.split_once(':').unwrap());
        let headers = headers.map(|(name, value)| (name.to_lowercase(), value.trim().into()));
        let mut reply = Self { status, headers: headers.collect(), body: Vec::new() };
        reply.body = vec![0; reply.header("content-length").parse().unwrap()];
        stream.read_exact(&mut reply.body).unwrap();
        reply
    }

    /// Empty if there is none.
    pub fn header(&self, name: &str) -> &str {
        self.headers.iter().find(|header| header.0 == name).map_or("", |header| &header.1)
    }

    pub fn text(&self) -> &str {
        std::str::from_utf8(&self.body).unwrap()
    }

    #[track_caller]
    pub fn has(&self, part: &str) -> &Self {
        assert!(self.text().contains(part), "no `{part}` in:\n{:.9000}", self.content());
        self
    }

    #[track_caller]
    pub fn lacks(&self, part: &str) -> &Self {
        assert!(!self.text().contains(part), "`{part}` in:\n{:.9000}", self.content());
        self
    }

    #[track_caller]
    pub fn is(&self, status: u16) -> &Self {
        assert_eq!(self.status, status, "{:.9000}", self.content());
        self
    }

    fn content(&self) -> &str {
        self.text().split_once("<body>").map_or(self.text(), |(_, body)| body)
    }
}

pub fn send(port: u16, request: &str) -> TcpStream {
    let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, port)).unwrap();
    stream.set_read_timeout(Some(Duration::from_secs(300))).unwrap();
    stream.write_all(request.as_bytes()).unwrap();
    stream
}

pub fn ask(port: u16, host: &str, target: &str) -> TcpStream {
    send(port, &format!("GET {target} HTTP/1.1\r\nHost: {host}\r\n\r\n"))
}

pub fn get(port: u16, target: &str) -> Reply {
    Reply::read(ask(port, "localhost", target))
}
