//! Filling a picture's windows, for `picture!`.

use super::{Cell, Content, LineKind, Out, Place, grid::intern};
use crate::{
    style::Align,
    text,
    value::{Mask, Value},
};
use report_grammar::picture::{self, Role};

pub struct Picture(Vec<Vec<Piece>>);

struct Piece {
    start: u16,
    width: u16,
    filling: Filling,
}

enum Filling {
    Literal(String),
    Argument(Option<Mask>),
}

impl Picture {
    /// The macro has checked `source` with the same grammar.
    pub fn new(source: &str) -> Self {
        let columns = |drawn: &str| u16::try_from(text::columns(drawn)).unwrap_or(u16::MAX);
        let piece = |piece: picture::Piece| Piece {
            start: columns(&piece.before),
            width: columns(&piece.drawn),
            filling: match piece.role {
                Role::Literal => Filling::Literal(piece.drawn),
                Role::Window => Filling::Argument(None),
                Role::Masked(mask) => Filling::Argument(Some(Mask::checked(&mask))),
            },
        };
        let lines = picture::parse(source).unwrap_or_default();
        Self(lines.into_iter().map(|line| line.into_iter().map(piece).collect()).collect())
    }

    pub fn print(&self, out: &mut Out<'_>, arguments: &[Value<'_>]) {
        let mut arguments = arguments.iter();
        for line in &self.0 {
            out.line_of(LineKind::Picture, |band, context| {
                for Piece { start, width, filling } in line {
                    let content = match filling {
                        Filling::Literal(text) => Content::Text(band.store_text(text)),
                        Filling::Argument(_) => {
                            band.store(arguments.next().unwrap_or(&Value::Null))
                        }
                    };
                    let align = match content {
                        Content::Number(_) | Content::Float(_) => Align::Right,
                        _ => Align::Left,
                    };
                    let place = Place::Window { start: *start, width: *width, align };
                    band.cells.push(Cell::new(content, place));
                    if let Filling::Argument(Some(mask)) = filling {
                        let mask = intern(&mut context.catalog.masks, mask);
                        band.own_extra(band.cells.len() - 1).mask = Some(mask);
                    }
                }
            });
        }
    }
}
