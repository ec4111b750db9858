//! The list of the other parts and the addresses that one part refers to.

use super::{
    xml::{DECLARATION, Escaped, SCHEMAS, put},
    zip::{Part, Zip},
};
use crate::error::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    Workbook,
    Properties,
    Sheet,
    Styles,
    Drawing,
    Chart,
    Image,
    Link,
}

#[derive(Default)]
pub(super) struct Relations {
    pub list: Part,
    count: usize,
}

impl Relations {
    /// Returns the number in its id, `rId1` for the first.
    pub fn add(&mut self, relation: Relation, target: &str) -> usize {
        let kind = match relation {
            Relation::Workbook => "officeDocument",
            Relation::Properties => "metadata/core-properties",
            Relation::Sheet => "worksheet",
            Relation::Styles => "styles",
            Relation::Drawing => "drawing",
            Relation::Chart => "chart",
            Relation::Image => "image",
            Relation::Link => "hyperlink",
        };
        let family = if relation == Relation::Properties { "package" } else { "officeDocument" };
        let mode = if relation == Relation::Link { r#" TargetMode="External""# } else { "" };
        self.count += 1;
        let (id, target) = (self.count, Escaped(target));
        put!(
            self.list.bytes,
            r#"<Relationship Id="rId{id}" Type="{SCHEMAS}/{family}/2006/relationships/{kind}" Target="{target}"{mode}/>"#
        );
        id
    }

    /// `owner` is the name of the part whose relations these are, which is empty for the package.
    pub fn finish(self, owner: &str, zip: &mut Zip) -> Result<()> {
        if self.count == 0 {
            return Ok(());
        }
        let (folder, file) = owner.split_at(owner.rfind('/').map_or(0, |slash| slash + 1));
        let start =
            format!(r#"{DECLARATION}<Relationships xmlns="{SCHEMAS}/package/2006/relationships">"#);
        zip.add(
            &format!("{folder}_rels/{file}.rels"),
            [start.into(), self.list, "</Relationships>".into()],
        )
    }
}
