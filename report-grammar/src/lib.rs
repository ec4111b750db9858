//! The small languages that both the compiler and the run time read. Internal to `report-core`.

pub mod mask;
pub mod picture;

/// A Rust name in words: `Unit price` for `unit_price`, and `Order lines` for `OrderLines`.
pub fn title_of(name: &str) -> String {
    let mut title = String::with_capacity(name.len());
    let mut last = '_';
    for c in name.trim_matches('_').chars() {
        match c {
            '_' => title.push(' '),
            _ if title.is_empty() => title.extend(c.to_uppercase()),
            _ if c.is_uppercase() && last.is_lowercase() => {
                title.push(' ');
                title.extend(c.to_lowercase());
            }
            _ => title.push(c),
        }
        last = c;
    }
    title
}
