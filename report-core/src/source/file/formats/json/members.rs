//! Taking one JSON object apart.

use serde::de::{self, Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use std::{borrow::Cow, fmt};

/// Gives each key of the object that starts `text` with its value's own text, so that no number
/// passes through a float. Returns the object's length.
pub(super) fn members<'a>(
    text: &'a str,
    each: impl FnMut(&str, &'a str),
) -> serde_json::Result<usize> {
    let mut reader = serde_json::Deserializer::from_str(text);
    (&mut reader).deserialize_map(Members(each))?;
    Ok(reader.into_iter::<de::IgnoredAny>().byte_offset())
}

struct Members<F>(F);

impl<'a, F: FnMut(&str, &'a str)> Visitor<'a> for Members<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(mut self, mut map: M) -> Result<(), M::Error> {
        while let Some((name, value)) = map.next_entry::<Unescaped<'a>, &'a RawValue>()? {
            (self.0)(&name.0, value.get());
        }
        Ok(())
    }
}

/// A string that is copied only if it has escapes.
pub(super) struct Unescaped<'a>(pub Cow<'a, str>);

impl<'a> Deserialize<'a> for Unescaped<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(Unescaped("".into()))
    }
}

impl<'a> Visitor<'a> for Unescaped<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'a str) -> Result<Self, E> {
        Ok(Self(text.into()))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self, E> {
        Ok(Self(text.to_owned().into()))
    }
}
