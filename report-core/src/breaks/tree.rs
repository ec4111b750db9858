//! A break whose key is a path.
//!
//! To the rest of the engine, a group of that level is the rows of one whole path. The nodes are a
//! stack around it: when the path changes, those beyond what the two paths share are closed, and
//! the new ones opened. A node's own rows come before its children, since shorter paths sort first.

use super::{engine::BreakEngine, groups::GroupInHand};
use crate::{
    band::{BandFilter, Content, Opening, Out, Paging, Role, RunContext, Visibility},
    error::{Error, ErrorKind, Result},
    report::{MAX_DEPTH, Report, defaults},
    totals::Scope,
};

/// Between the labels of a path, where it is one text.
const SEPARATOR: &str = " / ";

pub(crate) struct Tree<T> {
    pub level: usize,
    pub nodes: Vec<Node<T>>,
    /// The nodes that the next row opens, deepest first, if the report looks ahead for them.
    pub upcoming: Vec<WholeNode<T>>,
    /// In a summary down to this level, the deepest nodes that are printed.
    summary_depth: usize,
}

pub(crate) struct Node<T> {
    label: String,
    /// The labels from its root down to its own.
    pub path: String,
    pub so_far: Scope<T>,
    whole: Option<WholeNode<T>>,
}

pub(crate) struct WholeNode<T> {
    pub scope: Scope<T>,
    pub has_children: bool,
}

impl<T> Tree<T> {
    pub fn new(level: usize, summary_depth: Option<usize>) -> Self {
        Self {
            level,
            nodes: Vec::new(),
            upcoming: Vec::new(),
            summary_depth: summary_depth.unwrap_or(usize::MAX).max(1),
        }
    }

    /// The path of the innermost open node.
    pub fn path(&self) -> &str {
        self.nodes.last().map_or("", |node| &node.path)
    }
}

impl<T> Node<T> {
    /// If the report does not look ahead, no handler reads it, and the node so far stands in.
    fn whole(&self) -> &Scope<T> {
        self.whole.as_ref().map_or(&self.so_far, |whole| &whole.scope)
    }
}

impl<R: Report> BreakEngine<R> {
    /// The innermost open node. In a summary, one with no children in sight is a single line.
    fn innermost_node(&self, is_ending: bool) -> Option<GroupInHand<'_, R::Totals>> {
        let tree = self.tree.as_ref()?;
        let ((node, outer), level, depth) =
            (tree.nodes.split_last()?, tree.level, tree.nodes.len());
        let has_children = node.whole.as_ref().is_some_and(|whole| whole.has_children);
        let visibility = match self.visibilities[level] {
            Visibility::SummaryLine if depth > tree.summary_depth => Visibility::Hidden,
            Visibility::SummaryLine if depth < tree.summary_depth && has_children => {
                Visibility::Full
            }
            visibility => visibility,
        };
        Some(GroupInHand {
            level,
            depth,
            label: &node.label,
            scope: if is_ending { &node.so_far } else { node.whole() },
            parent: outer.last().map_or(self.whole_at(level - 1), Node::whole),
            visibility,
        })
    }

    /// Opens the nodes of the row's path that are not open.
    pub(super) fn open_nodes(
        &mut self,
        report: &mut R,
        row: &R::Row,
        context: &mut RunContext,
    ) -> Result<()> {
        while let Some(tree) = &mut self.tree {
            let (group, ops) = (&mut self.groups[tree.level - 1], &self.levels[tree.level - 1]);
            let (steps, locale) = (&group.next_key, &context.catalog.locale);
            if steps.cells.len() > MAX_DEPTH {
                let fault = format!("a `path` has more than {MAX_DEPTH} steps");
                return Err(Error::new(ErrorKind::Input, fault));
            }
            // An empty path is one node without a name.
            if tree.nodes.len() >= steps.cells.len().max(1) {
                group.label = tree.nodes.last().map(|node| node.path.clone()).unwrap_or_default();
                break;
            }
            let step = steps
                .cells
                .get(tree.nodes.len())
                .map(|cell| steps.value(cell.content).format(ops.group.mask.as_ref(), locale));
            let label = step
                .filter(|label| !label.trim().is_empty())
                .unwrap_or_else(|| locale.words.none.clone());
            let path = tree
                .nodes
                .last()
                .map_or_else(|| label.clone(), |parent| [&parent.path, SEPARATOR, &label].concat());
            tree.nodes.push(Node {
                label,
                path,
                so_far: Scope::default(),
                whole: tree.upcoming.pop(),
            });
            if let Some(node) = self.innermost_node(false) {
                ops.init.map_or(Ok(()), |init| init(report, self.at_group(row, &node)))?;
                self.write_header(report, row, &node, context)?;
            }
        }
        Ok(())
    }

    /// Ends the rows of one path, and all nodes but the outermost `kept`.
    pub(super) fn close_nodes(
        &mut self,
        report: &mut R,
        row: &R::Row,
        kept: usize,
        context: &mut RunContext,
    ) -> Result<()> {
        self.write_own_rows(context)?;
        while let Some(node) = self.innermost_node(true).filter(|node| node.depth > kept) {
            self.write_subtotal(report, row, &node, context)?;
            self.tree.as_mut().map(|tree| tree.nodes.pop());
        }
        Ok(())
    }

    /// Ends every node without its subtotal.
    pub(super) fn abandon_nodes(&mut self, context: &mut RunContext) {
        while let Some(node) = self.innermost_node(true) {
            if node.visibility != Visibility::Hidden {
                context.close(Role::SubTotal, self.grid, node.level);
            }
            self.tree.as_mut().map(|tree| tree.nodes.pop());
        }
    }

    /// A summary gives a line to the own rows of a node that has children, so that its total adds up.
    fn write_own_rows(&self, context: &mut RunContext) -> Result<()> {
        let is_parent = |node: &GroupInHand<'_, _>| {
            node.visibility == Visibility::Full
                && self.visibilities[node.level] == Visibility::SummaryLine
        };
        let Some(node) = self.innermost_node(true).filter(is_parent) else { return Ok(()) };
        let [mut start, mut end] = [Role::Header, Role::SubTotal]
            .map(|role| context.pool.take(role, self.grid, node.level));
        // The separator at its end tells this line's key from that of the node's total.
        let path = self.tree.as_ref().map_or("", Tree::path);
        let key = Content::Text(start.store_text(&format!("{path}{SEPARATOR}")));
        start.opens = Some(Opening { paging: Paging::default(), key, label: Default::default() });
        (start.nesting, end.nesting, end.closes) = (node.depth, node.depth, true);
        context.finish_band(start, Visibility::SummaryLine)?;
        let figures = self.figures(&self.so_far[node.level], node.level);
        let mut out = Out::new(context, &mut end, Visibility::SummaryLine, &figures);
        if out.context.queue.filter == BandFilter::All {
            out.store_totals();
        }
        defaults::subtotal(&mut out, node.label);
        context.finish_band(end, Visibility::SummaryLine)
    }
}
