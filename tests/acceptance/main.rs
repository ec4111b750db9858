//! The programs that fix the public spelling.

mod breaks;
mod for_each;
mod pages;
