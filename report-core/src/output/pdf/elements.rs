//! One page's structure elements, and the object stream that holds them.
//!
//! A large table has millions, so they are spelled here directly, and as briefly as can be.

use super::{operators::push_number, tree::Packing};
use pdf_writer::Ref;
use std::{io::Write, ops::Range};

/// An element of this page, by its index, or an object that outlasts the page.
#[derive(Clone, Copy)]
pub(super) enum Node {
    Local(usize),
    Object(Ref),
}

#[derive(Clone, Copy)]
pub(super) enum Kid {
    Element(usize),
    Content(u32),
    Link(Ref),
}

struct Element {
    kind: &'static str,
    parent: Node,
    /// Its further entries, in [`Elements::entries`].
    entries: Range<usize>,
}

/// Which cells a header cell is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Column,
    Row,
}

#[derive(Default)]
pub(super) struct Elements {
    all: Vec<Element>,
    entries: Vec<u8>,
    /// Each with the index of its element.
    kids: Vec<(usize, Kid)>,
    /// The objects' text, before the list of their numbers is known.
    objects: Vec<u8>,
}

impl Elements {
    pub fn clear(&mut self) {
        self.all.clear();
        self.entries.clear();
        self.kids.clear();
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    #[inline]
    pub fn add(&mut self, kind: &'static str, parent: Node) -> usize {
        if let Node::Local(parent) = parent {
            self.kids.push((parent, Kid::Element(self.all.len())));
        }
        self.all.push(Element { kind, parent, entries: self.entries.len()..self.entries.len() });
        self.all.len() - 1
    }

    #[inline]
    pub fn add_kid(&mut self, element: usize, kid: Kid) {
        self.kids.push((element, kid));
    }

    /// A cell of this row, which is a header cell if it has a scope.
    #[inline]
    pub fn add_cell(&mut self, row: usize, scope: Option<Scope>, columns: u16) -> usize {
        let cell = self.add(if scope.is_some() { "TH" } else { "TD" }, Node::Local(row));
        if scope.is_some() || columns > 1 {
            self.entries.extend_from_slice(match scope {
                Some(Scope::Column) => b"/A<</O/Table/Scope/Column",
                Some(Scope::Row) => b"/A<</O/Table/Scope/Row",
                None => b"/A<</O/Table",
            });
            if columns > 1 {
                self.entries.extend_from_slice(b"/ColSpan ");
                push_number(columns.into(), &mut self.entries);
            }
            self.entries.extend_from_slice(b">>");
            self.all[cell].entries.end = self.entries.len();
        }
        cell
    }

    /// Gives the element that was added last an entry of text, such as `Alt`.
    pub fn describe_last(&mut self, key: &str, text: &str) {
        // Writing to a vector cannot fail.
        write!(self.entries, "/{key}<FEFF").ok();
        text.encode_utf16().for_each(|unit| _ = write!(self.entries, "{unit:04X}"));
        self.entries.push(b'>');
        self.all.last_mut().into_iter().for_each(|last| last.entries.end = self.entries.len());
    }

    /// Spells the elements, which have the numbers from `first` on. One more object follows them:
    /// the array that gives the element of each of the page's `marks`.
    pub fn pack(&mut self, first: usize, page: Ref, marks: u32, out: &mut Vec<u8>) -> Packing {
        let (objects, start) = (&mut self.objects, out.len());
        let reference = |number: usize, out: &mut Vec<u8>| {
            push_number(number as i64, out);
            out.extend_from_slice(b" 0 R ");
        };
        let mut list = |index: usize, offset: usize| {
            for number in [first + index, offset] {
                push_number(number as i64, out);
                out.push(b' ');
            }
        };
        objects.clear();
        self.kids.sort_by_key(|kid| kid.0);
        let (mut rest, mut owners) = (&self.kids[..], vec![first; marks as usize]);
        for (index, element) in self.all.iter().enumerate() {
            list(index, objects.len());
            let kids;
            (kids, rest) = rest.split_at(rest.iter().take_while(|kid| kid.0 == index).count());
            objects.extend_from_slice(b"<</S/");
            objects.extend_from_slice(element.kind.as_bytes());
            objects.extend_from_slice(b"/P ");
            reference(
                match element.parent {
                    Node::Local(parent) => first + parent,
                    Node::Object(id) => id.get() as usize,
                },
                objects,
            );
            objects.extend_from_slice(&self.entries[element.entries.clone()]);
            if kids.iter().any(|kid| !matches!(kid.1, Kid::Element(_))) {
                objects.extend_from_slice(b"/Pg ");
                reference(page.get() as usize, objects);
            }
            objects.extend_from_slice(b"/K[");
            for (_, kid) in kids {
                match *kid {
                    Kid::Element(kid) => reference(first + kid, objects),
                    Kid::Content(mark) => {
                        owners[mark as usize] = first + index;
                        push_number(mark.into(), objects);
                        objects.push(b' ');
                    }
                    Kid::Link(id) => _ = write!(objects, "<</Type/OBJR/Obj {} 0 R>>", id.get()),
                }
            }
            objects.extend_from_slice(b"]>>\n");
        }
        list(self.all.len(), objects.len());
        objects.push(b'[');
        owners.into_iter().for_each(|owner| reference(owner, objects));
        objects.extend_from_slice(b"]\n");
        let packing = Packing { count: self.all.len() + 1, first: out.len() - start };
        out.extend_from_slice(objects);
        packing
    }
}
