//! Blocks at a place on the paper. Each is a strip of no height, so it goes to the page of the
//! lines that it was written with.

use super::{BlockAt, Frame, Tree, slices};
use crate::{
    layout::{Decipoints, Length, Origin, Strips},
    warnings::{Warning, WarningKind},
};

/// Whether every placed block lay on the paper. One that does not takes room like any other.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::layout) enum Placing {
    #[default]
    OnPaper,
    OffPaper,
}

impl Placing {
    pub fn warning(self) -> Option<Warning> {
        (self == Self::OffPaper).then(|| {
            WarningKind::PageFit.saying(
                "a placed block would reach beyond the paper, so it was printed among the lines",
            )
        })
    }
}

impl Tree<'_> {
    pub(super) fn place(
        &mut self,
        blocks: &[BlockAt<'_>],
        (left, top): (Decipoints, Decipoints),
        frame: Frame,
        strips: &mut Strips,
    ) {
        if let (Some(paper), [block]) = (self.measures.paper, blocks) {
            // While it is tried, what it holds must not be placed, or that might be placed twice.
            self.measures.paper = None;
            let width = self.share(blocks, paper.0.into(), Length::ZERO)[0];
            let laid = [self.block(block, Length::ZERO..width, Frame::default())];
            self.measures.paper = Some(paper);
            let is_bare = !block.has_box() && block.settings.padding.is_none();
            let top = top
                - if is_bare {
                    self.medium.space_above(laid[0].content.all())
                } else {
                    Decipoints::ZERO
                };
            let mut whole = Strips::default();
            slices::whole(&laid, self.medium, &mut whole);
            let (left, top) =
                (left - self.measures.margins_left_out.0, top - self.measures.margins_left_out.1);
            // Measures are rounded, so a block that ends at the edge may seem to pass it.
            let slack = Decipoints(5);
            if left + width.decipoints() <= paper.0 + slack
                && top + whole.all().height() <= paper.1 + slack
            {
                self.on_paper.add_group(Origin::OnPaper { left, top }, whole.all());
                return self.on_paper.end_strip(Decipoints::ZERO);
            }
            *self.placing = Placing::OffPaper;
        }
        let paper = self.measures.paper.take();
        self.row(blocks, None, frame, strips);
        self.measures.paper = paper;
    }
}
