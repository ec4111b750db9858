//! How a report looks: styles, themes, paper and images.

mod image;
mod paper;
mod style;
mod theme;

pub use image::Image;
pub use paper::Paper;
pub use style::{Align, Color, Style};
pub use theme::Theme;
