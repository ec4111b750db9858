//! A report in the browser.
