//! The keys and options whose values may be written in more than one way.

use super::input::IntoInput;
use crate::{
    Image, Mask, Text,
    error::{Error, Result},
};
use rust_decimal::{Decimal, prelude::ToPrimitive};

/// `None` for an `Option` that is, and for empty text.
pub fn optional_text<How>(text: &impl Text<How>) -> Option<String> {
    let mut written = String::new();
    text.append_to(&mut written);
    Some(written).filter(|text| !text.is_empty())
}

pub fn optional_image(image: impl Into<Option<Image>>) -> Option<Image> {
    image.into()
}

#[diagnostic::on_unimplemented(
    message = "a mask is a string literal or a `Mask`, and this is `{Self}`",
    label = "is no `Mask`",
    note = "for text that is known only at run time, write `Mask::new(text)?`"
)]
pub trait ChosenMask {
    fn to_mask(&self) -> Mask;
}

#[diagnostic::do_not_recommend]
impl ChosenMask for Mask {
    fn to_mask(&self) -> Mask {
        self.clone()
    }
}

#[diagnostic::do_not_recommend]
impl ChosenMask for &Mask {
    fn to_mask(&self) -> Mask {
        Mask::clone(self)
    }
}

/// The value of a column's `bar`.
pub fn full_bar<How>(value: &impl IntoInput<Decimal, How>) -> Result<Option<f64>> {
    Ok(value.to_input()?.and_then(|full| full.to_f64()))
}

#[cold]
pub fn empty_path() -> Error {
    Error::usage(
        "a row has an empty `path`, so its handler has no `at.key`; print `at.label`, or give it a step",
    )
}
