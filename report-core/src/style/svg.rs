//! Reading an SVG file, and refusing what PDF output would not draw as it is.

use crate::error::{Error, ErrorKind, Result};
use usvg::{BaseGradient, ImageHrefResolver, Options, Resolvers, SpreadMethod, Tree, roxmltree};

/// Reading and drawing recurse once for each level.
const MAX_DEPTH: u32 = 64;

/// Each with what to do about it.
const NOT_DRAWN: [(&str, &str); 6] = [
    ("text", "convert the text to paths"),
    ("image", "use that image itself"),
    ("filter", "remove the effect, or use a PNG"),
    ("mask", "use a clip path, or a PNG"),
    ("pattern", "use a plain fill, or a PNG"),
    ("foreignObject", "use a PNG"),
];

pub(crate) fn parse(bytes: &[u8]) -> Result<Tree> {
    let refuse = |fault: String| Error::new(ErrorKind::Usage, fault);
    let damaged = |fault: &dyn std::fmt::Display| refuse(format!("the SVG is damaged: {fault}"));
    let text = str::from_utf8(bytes).map_err(|fault| damaged(&fault))?;
    let parsing = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document =
        roxmltree::Document::parse_with_options(text, parsing).map_err(|fault| damaged(&fault))?;
    for node in document.descendants() {
        if let Some((name, hint)) =
            NOT_DRAWN.iter().find(|(name, _)| node.tag_name().name() == *name)
        {
            return Err(refuse(format!("the SVG has a `<{name}>`, which cannot be drawn; {hint}")));
        }
    }
    // An image's address must not make the run read a file.
    let image_href = ImageHrefResolver {
        resolve_data: Box::new(|_, _, _, _| None),
        resolve_string: Box::new(|_, _, _| None),
    };
    let options = Options { max_depth: MAX_DEPTH, ..Options::default() };
    let tree = Tree::from_xmltree(&document, &options, &Resolvers { image_href })
        .map_err(|fault| damaged(&fault))?;
    let is_plain = |gradient: &BaseGradient| {
        gradient.spread_method() == SpreadMethod::Pad
            && gradient.stops().iter().all(|stop| stop.opacity().get() == 1.0)
    };
    match tree.linear_gradients().iter().all(|it| is_plain(it))
        && tree.radial_gradients().iter().all(|it| is_plain(it))
    {
        true => Ok(tree),
        false => Err(refuse(
            "the SVG has a gradient that repeats or fades out, which cannot be drawn; use a PNG"
                .into(),
        )),
    }
}
