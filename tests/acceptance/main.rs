//! The programs that fix the public spelling.
