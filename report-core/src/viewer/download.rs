//! A whole report as a file.
//!
//! It is written to a temporary file first. So a run that fails is an error page, a transfer that
//! breaks falls short of its stated length, and a slow reader holds up no other run.

use super::reply::{self, Policy};
use crate::{
    Format,
    error::{Error, Result},
};
use axum::{
    body::Body,
    http::{StatusCode, header},
    response::Response,
};
use futures_core::Stream;
use itertools::Itertools;
use std::{
    fs::File,
    io::{self, Read, Seek},
    pin::Pin,
    task::{Context, Poll, ready},
};
use tokio::task::{JoinHandle, spawn_blocking};

/// What the browser does with the file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Delivery {
    Saved,
    Shown,
}

pub(super) struct Download {
    file: File,
    length: u64,
}

impl Download {
    /// It has no name, so nothing is left behind however the program ends.
    pub fn spool() -> Result<File> {
        tempfile::tempfile().map_err(|error| Error::io("make a temporary file", error))
    }

    pub fn of(mut file: File) -> Result<Self> {
        let length = file.stream_position()?;
        file.rewind()?;
        Ok(Self { file, length })
    }

    pub fn reply(self, format: Format, title: &str, delivery: Delivery) -> Response {
        let (extension, content_type) = match format {
            Format::Text => ("txt", "text/plain; charset=utf-8"),
            Format::Pdf => ("pdf", "application/pdf"),
            Format::Html => ("html", reply::HTML),
            Format::Xlsx => {
                ("xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet")
            }
            Format::Csv => ("csv", "text/csv; charset=utf-8"),
        };
        let body = Body::from_stream(Chunks(Some(read_chunk(self.file))));
        let mut response = reply::new(StatusCode::OK, content_type, Policy::Inert, body);
        reply::set(&mut response, header::CONTENT_LENGTH, &self.length.to_string());
        reply::set(
            &mut response,
            header::CONTENT_DISPOSITION,
            &disposition(delivery, title, extension),
        );
        response
    }
}

/// Names the file after the title's words, in ASCII and in UTF-8.
fn disposition(delivery: Delivery, title: &str, extension: &str) -> String {
    const LONGEST_STEM: usize = 120;
    let words = title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let stem = words.map(str::to_lowercase).join("-");
    let stem = match &stem[..stem.floor_char_boundary(LONGEST_STEM)] {
        "" => "report",
        stem => stem,
    };
    let ascii = stem.replace(|c: char| !c.is_ascii(), "_");
    let encoded: String = form_urlencoded::byte_serialize(stem.as_bytes()).collect();
    let how = if delivery == Delivery::Shown { "inline" } else { "attachment" };
    format!("{how}; filename=\"{ascii}.{extension}\"; filename*=UTF-8''{encoded}.{extension}")
}

type Reading = JoinHandle<io::Result<(File, Vec<u8>)>>;

fn read_chunk(file: File) -> Reading {
    const CHUNK: usize = 1 << 18;
    spawn_blocking(move || {
        let mut chunk = Vec::with_capacity(CHUNK);
        (&file).take(CHUNK as u64).read_to_end(&mut chunk)?;
        Ok((file, chunk))
    })
}

/// A file's bytes, read one chunk ahead. `None` after the end or an error.
struct Chunks(Option<Reading>);

impl Stream for Chunks {
    type Item = io::Result<Vec<u8>>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let Some(reading) = &mut self.0 else { return Poll::Ready(None) };
        let read = ready!(Pin::new(reading).poll(context));
        self.0 = None;
        let (file, chunk) = read.map_err(io::Error::other)??;
        if chunk.is_empty() {
            return Poll::Ready(None);
        }
        self.0 = Some(read_chunk(file));
        Poll::Ready(Some(Ok(chunk)))
    }
}
