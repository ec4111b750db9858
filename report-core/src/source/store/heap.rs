//! Bytes that stay in memory up to a budget, and move to a temporary file past it.

use crate::{
    error::{Error, Result},
    spool::damaged,
};
use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom, Write},
    sync::{Mutex, PoisonError},
};

/// Unlike a spool, it is read at random, and so reads nothing ahead.
pub(super) struct Heap {
    budget: usize,
    file: Option<Mutex<File>>,
    written: u64,
    /// The pieces that follow those in the file. No piece is split between the two.
    tail: Vec<u8>,
}

impl Heap {
    pub fn new(budget: usize) -> Self {
        Self { budget, file: None, written: 0, tail: Vec::new() }
    }

    pub fn len(&self) -> u64 {
        self.written + self.tail.len() as u64
    }

    pub fn push(&mut self, piece: &[u8]) -> Result<()> {
        if self.tail.len() + piece.len() > self.budget {
            self.write_tail().map_err(|error| failure("write", error))?;
        }
        self.tail.extend_from_slice(piece);
        Ok(())
    }

    fn write_tail(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(Mutex::new(tempfile::tempfile()?)),
        };
        file.get_mut().unwrap_or_else(PoisonError::into_inner).write_all(&self.tail)?;
        self.written += self.tail.len() as u64;
        self.tail.clear();
        Ok(())
    }

    /// Bytes of one piece. Nothing may be pushed after this.
    #[inline]
    pub fn read<'a>(&'a self, at: u64, length: usize, buffer: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        if let Some(start) = at.checked_sub(self.written) {
            return self.tail.get(start as usize..start as usize + length).ok_or_else(damaged);
        }
        let file = self.file.as_ref().ok_or_else(damaged)?;
        let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
        buffer.resize(length, 0);
        let read = file.seek(SeekFrom::Start(at)).and_then(|_| file.read_exact(buffer));
        read.map(|()| &buffer[..]).map_err(|error| failure("read", error))
    }
}

fn failure(verb: &str, error: io::Error) -> Error {
    let folder = std::env::temp_dir();
    Error::io(format_args!("{verb} a temporary file in {}", folder.display()), error)
}
