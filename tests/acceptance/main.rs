//! The programs that fix the public spelling.

mod analysis;
mod breaks;
mod documents;
mod for_each;
#[allow(dead_code, reason = "it is a whole program, which need only compile here")]
mod invoice;
mod pages;
