//! Blocks whose content reads upwards. It is laid out level, and then turned whole.

use super::{BlockAt, Frame, FrameKind, Tree};
use crate::layout::{Decipoints, Length, Origin, Strips};

impl Tree<'_> {
    /// The content of a turned block before it is turned, and the length of its lines.
    pub(super) fn level_content(&mut self, block: &BlockAt<'_>) -> Option<(Strips, Decipoints)> {
        if !block.settings.is_turned || !self.measures.can_turn || self.is_turned {
            return None;
        }
        self.is_turned = true;
        let insets = self.medium.insets(block.settings.padding, block.style);
        let length = match Decipoints::from(block.settings.height) - insets.top - insets.bottom {
            given if given > Decipoints::ZERO => given,
            _ => self.content_width(block.band, block.content.clone()).decipoints() + Decipoints(1),
        };
        let length = length.min(self.measures.page * 2 / 3).max(self.measures.line);
        // The block may be laid out again, and must place its blocks on the paper only then.
        let (mut content, on_paper) = (Strips::default(), self.measures.paper.take());
        self.lines(
            block.band,
            block.content.clone(),
            Frame::new(length.into(), Length::ZERO, FrameKind::Padded),
            &mut content,
        );
        (self.is_turned, self.measures.paper) = (false, on_paper);
        Some((content, length))
    }

    /// Lines that the width cannot hold go on below. Returns `false` if it cannot hold one.
    pub(super) fn turn(&mut self, block: &BlockAt<'_>, width: Length, strips: &mut Strips) -> bool {
        let room = width.decipoints();
        let fitting = self
            .level_content(block)
            .filter(|(content, _)| content.all().iter().all(|strip| strip.height <= room));
        let Some((content, length)) = fitting else { return false };
        let mut start = 0;
        while start < content.len() {
            let end = content.end_within(start, room);
            let x = (room - content.height(start..end)) / 2;
            strips.add_group(Origin::Turned { x, y: length }, content.range(start..end));
            strips.end_strip(length);
            start = end;
        }
        true
    }
}
