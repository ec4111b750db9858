//! Which of the theme's styles each line takes. Every format asks here, so that they agree.

#![cfg_attr(
    not(all(feature = "pdf", feature = "html", feature = "xlsx")),
    allow(dead_code, reason = "each format uses a part")
)]

mod link;
mod picture;
mod role;

pub(crate) use link::Links;
pub(crate) use picture::{NumberEdges, is_drawn_rule, picture_width};
pub(crate) use role::{Stripes, cell_style, child_inset, table_cells};
