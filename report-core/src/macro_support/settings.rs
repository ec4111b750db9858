//! The keys and options whose values may be written in more than one way.

use crate::{Image, Mask, Text};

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
