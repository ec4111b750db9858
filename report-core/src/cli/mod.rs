//! Making a program of a report.

mod file_flags;
mod table_flags;
