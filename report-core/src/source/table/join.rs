//! The cells of a row and of all its ancestors.

use super::{indexed::IndexedRows, keys, provider::TableProvider, scan::Scan};
use crate::{
    error::{Error, ErrorKind, Result},
    record::{
        Cells,
        shape::{Link, Reached, Shape},
    },
    source::sql::Session,
    value::{Kind, Value},
};
use std::mem;

pub(super) struct JoinedRow<S: Session> {
    pub scan: Scan<S>,
    /// The record itself, and then its ancestors.
    nodes: Vec<Node>,
    /// The node whose cells are being read.
    current: usize,
    key: Vec<u8>,
}

struct Node {
    shape: &'static Shape,
    /// The node that it is a parent of.
    child: usize,
    /// For each of its relations, the parent's node.
    parents: Vec<usize>,
    /// The fields that hold its key: in its child, and in itself.
    child_key: Vec<usize>,
    own_key: Vec<usize>,
    /// The names of the relations that lead to it, for messages.
    path: String,
    source: CellSource,
}

enum CellSource {
    /// The scan has its fields, from this number on.
    Scan(usize),
    /// With the key of the row that is held, since the next child often has the same parent.
    Lookup(Box<IndexedRows>, Vec<u8>),
}

impl<S: Session> JoinedRow<S> {
    /// Only the record's own cells.
    pub fn alone(scan: Scan<S>, shape: &'static Shape) -> Self {
        let (parents, child_key, own_key, path) = Default::default();
        let root = Node {
            shape,
            child: 0,
            parents,
            child_key,
            own_key,
            path,
            source: CellSource::Scan(0),
        };
        Self { scan, nodes: vec![root], current: 0, key: Vec::new() }
    }

    /// Each parent that the scan does not supply is looked up in its indexed table.
    pub fn new(scan: Scan<S>, shape: &'static Shape, provider: &TableProvider<S>) -> Result<Self> {
        let mut joined = Self::alone(scan, shape);
        joined.add_parents(0, &[], provider)?;
        Ok(joined)
    }

    fn add_parents(
        &mut self,
        child: usize,
        relations: &[usize],
        provider: &TableProvider<S>,
    ) -> Result<()> {
        for (relation, link) in self.nodes[child].shape.links.iter().enumerate() {
            let (shape, own_key) = ((link.parent)(), link.parent_key());
            let relations = [relations, &[relation]].concat();
            let source = match self.scan.first_field(&relations) {
                Some(first) => CellSource::Scan(first),
                None => {
                    let rows = IndexedRows::new(provider.parent_table(shape, &own_key)?);
                    CellSource::Lookup(Box::new(rows), Vec::new())
                }
            };
            let path = match child {
                0 => link.name.into(),
                _ => format!("{}.{}", self.nodes[child].path, link.name),
            };
            let (number, child_key) = (self.nodes.len(), link.child_key());
            self.nodes.push(Node {
                shape,
                child,
                parents: vec![],
                child_key,
                own_key,
                path,
                source,
            });
            self.nodes[child].parents.push(number);
            self.add_parents(number, &relations, provider)?;
        }
        Ok(())
    }

    #[inline]
    pub fn advance(&mut self) -> Result<bool> {
        self.current = 0;
        self.scan.advance()
    }

    /// Appends to `key` the value of a field, the record's own or an ancestor's.
    pub fn push_key(&mut self, key: &mut Vec<u8>, field: &Reached) -> Result<bool> {
        let mut is_present = true;
        for relation in &field.relations {
            is_present = is_present && self.enter_parent(*relation)?;
        }
        let is_filled = match is_present {
            true => keys::push_cell(key, self, field.info)?,
            false => keys::push_value(key, &Value::Null),
        };
        self.current = 0;
        Ok(is_filled)
    }

    /// Fails if an ancestor that must exist does not.
    pub fn check_parents(&mut self) -> Result<()> {
        for relation in 0..self.nodes[self.current].parents.len() {
            if self.enter_parent(relation)? {
                self.check_parents()?;
                self.leave_parent();
            }
        }
        Ok(())
    }

    pub fn explain(&self) -> String {
        let lookups = self.nodes.iter().filter_map(|node| match &node.source {
            CellSource::Scan(_) => None,
            CellSource::Lookup(rows, _) => {
                let how = rows.table.explanation.replace('\n', "\n    ");
                Some(format!("\nLooks `{}` up in a table that is read once:\n    {how}", node.path))
            }
        });
        std::iter::once(self.scan.explain()).chain(lookups).collect()
    }

    /// Whether the current node's row has this parent.
    fn find(&mut self, parent: usize) -> Result<bool> {
        let Node { shape, own_key, source, .. } = &self.nodes[parent];
        if let (CellSource::Scan(first), Some(part)) = (source, own_key.first()) {
            let key = self.scan.value(first + part, shape.fields[*part].kind)?;
            return Ok(!matches!(key, Value::Null));
        }
        let (mut key, mut is_whole) = (mem::take(&mut self.key), true);
        key.clear();
        let fields = self.nodes[self.current].shape.fields;
        for part in 0..self.nodes[parent].child_key.len() {
            let field = &fields[self.nodes[parent].child_key[part]];
            is_whole &= keys::push_cell(&mut key, self, field)?;
        }
        self.key = key;
        let (CellSource::Lookup(rows, held), true) = (&mut self.nodes[parent].source, is_whole)
        else {
            return Ok(false);
        };
        if *held != self.key {
            rows.seek(&self.key);
            if !rows.advance()? {
                return Ok(false);
            }
            mem::swap(held, &mut self.key);
        }
        Ok(true)
    }

    #[cold]
    fn missing(&mut self, parent: usize, link: &Link) -> Error {
        let (child, key) = (self.nodes[self.current].shape, self.nodes[parent].child_key.clone());
        let values = keys::values(self, child, &key).unwrap_or_default();
        let Node { shape, own_key, path, .. } = &self.nodes[parent];
        let (name, key) = (shape.name, keys::described(shape, own_key, &values));
        let message = format!(
            "the parent `{path}` is missing: no `{name}` has {key}; \
             where that may happen, declare `{}: Option<{name}>`",
            link.name
        );
        Error::new(ErrorKind::Input, message).at(self.scan.position())
    }
}

impl<S: Session> Cells for JoinedRow<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(&mut self, field: usize, kind: Kind) -> Result<Value<'_>> {
        match &mut self.nodes[self.current].source {
            CellSource::Scan(first) => self.scan.value(*first + field, kind),
            CellSource::Lookup(rows, _) => rows.value(field, kind),
        }
    }

    fn refusal(&mut self, field: usize, expected: &str) -> Error {
        match &mut self.nodes[self.current].source {
            CellSource::Scan(first) => self.scan.refusal(*first + field, expected),
            CellSource::Lookup(rows, _) => rows.refusal(field, expected),
        }
    }

    fn enter_parent(&mut self, relation: usize) -> Result<bool> {
        let node = &self.nodes[self.current];
        let (parent, link) = (node.parents[relation], &node.shape.links[relation]);
        match self.find(parent)? {
            true => self.current = parent,
            false if link.optional => return Ok(false),
            false => return Err(self.missing(parent, link)),
        }
        Ok(true)
    }

    fn leave_parent(&mut self) {
        self.current = self.nodes[self.current].child;
    }
}
