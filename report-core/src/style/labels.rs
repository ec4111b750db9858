//! A sheet of labels.

use super::size::{Distance, mm};
use crate::error::{Error, ErrorKind, Result};

/// A sheet of labels, for the `labels` key. They are filled across, and then down.
///
/// ```
/// use report_core::blocks::*;
///
/// // 21 labels on A4, with a gap of 2.5 mm between the columns. Four have been used.
/// let sheet = Labels::grid(3, 7).size(mm(63.5), mm(38.1)).pitch(mm(66.0), mm(38.1)).skip(4);
/// ```
///
/// Manual: `docs/reference/documents.md`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Labels {
    across: usize,
    down: usize,
    size: Option<[Distance; 2]>,
    pitch: Option<[Distance; 2]>,
    origin: Option<[Distance; 2]>,
    padding: Distance,
    skipped: usize,
}

/// A sheet with nothing left open. Each pair is across and then down, in points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LabelSheet {
    pub counts: [usize; 2],
    pub size: [f32; 2],
    pub pitch: [f32; 2],
    pub origin: [f32; 2],
    pub padding: f32,
    pub skipped: usize,
}

impl Labels {
    /// So many labels across and down. Unless told more, they share the paper within its margins.
    pub const fn grid(across: usize, down: usize) -> Self {
        Self { across, down, size: None, pitch: None, origin: None, padding: mm(3.0), skipped: 0 }
    }

    /// The width and height of a label. Left out, they are the pitch.
    pub const fn size(self, width: Distance, height: Distance) -> Self {
        Self { size: Some([width, height]), ..self }
    }

    /// How far it is from a label's corner to that of the next, across and down. Left out, the labels touch.
    pub const fn pitch(self, across: Distance, down: Distance) -> Self {
        Self { pitch: Some([across, down]), ..self }
    }

    /// The first label's top left corner on the paper. Left out, the labels are in its middle.
    pub const fn origin(self, left: Distance, top: Distance) -> Self {
        Self { origin: Some([left, top]), ..self }
    }

    /// The room that stays clear inside each label's edges. The default is 3 mm.
    pub const fn padding(self, padding: Distance) -> Self {
        Self { padding, ..self }
    }

    /// Passes over this many labels of the first sheet, which have been used.
    pub const fn skip(self, labels: usize) -> Self {
        Self { skipped: labels, ..self }
    }

    /// `paper` is its size, and `margins` are its top, right, bottom and left.
    pub(crate) fn on_paper(
        &self,
        paper: [f32; 2],
        [top, right, bottom, left]: [f32; 4],
    ) -> Result<LabelSheet> {
        let refuse = |fault: String| Err(Error::new(ErrorKind::Usage, fault));
        let counts = [self.across, self.down];
        if !counts.iter().all(|count| (1..=1000).contains(count)) {
            return refuse("a sheet has from 1 to 1,000 labels each way".into());
        }
        let points = |pair: Option<[Distance; 2]>| pair.map(|pair| pair.map(|distance| distance.0));
        let printable = [paper[0] - left - right, paper[1] - top - bottom];
        let given = points(self.size.or(self.pitch));
        let size = given.unwrap_or([0, 1].map(|axis| printable[axis] / counts[axis] as f32));
        let pitch = points(self.pitch).unwrap_or(size);
        let extent = [0, 1].map(|axis| pitch[axis] * (counts[axis] - 1) as f32 + size[axis]);
        let centered = [0, 1].map(|axis| (paper[axis] - extent[axis]) / 2.0);
        let origin =
            points(self.origin).unwrap_or(if given.is_some() { centered } else { [left, top] });
        // Makers round their measures, so a sheet may seem a little too large.
        let slack = mm(0.5).0;
        for (axis, way) in ["across", "down"].into_iter().enumerate() {
            let millimeters = |points: f32| points / mm(1.0).0;
            if origin[axis].max(0.0) + extent[axis] > paper[axis] + slack {
                let (needed, had) =
                    (millimeters(origin[axis].max(0.0) + extent[axis]), millimeters(paper[axis]));
                return refuse(format!(
                    "the labels take {needed:.1} mm {way}, and the paper has {had:.1} mm"
                ));
            } else if counts[axis] > 1 && pitch[axis] + slack < size[axis] {
                return refuse(format!(
                    "the labels overlap: their pitch {way} is less than their size"
                ));
            } else if size[axis] - 2.0 * self.padding.0 < mm(3.0).0 {
                return refuse(format!("a label has less than 3 mm {way} within its padding"));
            }
        }
        if self.skipped >= self.across * self.down {
            return refuse(format!(
                "a sheet has {} labels, so {} cannot be skipped",
                self.across * self.down,
                self.skipped
            ));
        }
        Ok(LabelSheet {
            counts,
            size,
            pitch,
            origin,
            padding: self.padding.0,
            skipped: self.skipped,
        })
    }
}
