//! An SVG image as a form of paths.
//!
//! Each path is drawn with its whole transform, so every form has the image's own coordinates, and
//! so have the patterns of its gradients. A group that is not opaque is a form of its own.

use super::file::{File, deflate};
use crate::{error::Result, style::svg::parse};
use pdf_writer::{
    Content, Filter, Name, Rect, Ref,
    types::{ColorSpaceOperand, FunctionShadingType, LineCapStyle, LineJoinStyle},
};
use std::io::Write;
use usvg::{
    BaseGradient, ClipPath, FillRule, Group, LineCap, LineJoin, Node, Paint, PaintOrder, Path,
    Transform,
    tiny_skia_path::{self, PathSegment, Point},
};

pub(super) fn embed(bytes: &[u8], file: &mut File, out: &mut dyn Write) -> Result<Ref> {
    let tree = parse(bytes)?;
    let (width, height) = (tree.size().width(), tree.size().height());
    let mut form = Form::new(Rect::new(0.0, 0.0, width, height), file, out);
    form.children(tree.root(), Transform::identity())?;
    form.write(Some([1.0 / width, 0.0, 0.0, -1.0 / height, 0.0, 1.0]))
}

struct Form<'a> {
    content: Content,
    /// Each has its kind, and is named by its number.
    resources: Vec<(&'static [u8], Ref)>,
    bounds: Rect,
    file: &'a mut File,
    out: &'a mut dyn Write,
}

const RESOURCE_KINDS: [&[u8]; 3] = [b"ExtGState", b"Pattern", b"XObject"];

fn name_of(id: Ref) -> String {
    format!("R{}", id.get())
}

fn matrix(transform: Transform) -> [f32; 6] {
    let Transform { sx, kx, ky, sy, tx, ty } = transform;
    [sx, ky, kx, sy, tx, ty]
}

fn channels(color: usvg::Color) -> [f32; 3] {
    [color.red, color.green, color.blue].map(|channel| f32::from(channel) / 255.0)
}

impl<'a> Form<'a> {
    fn new(bounds: Rect, file: &'a mut File, out: &'a mut dyn Write) -> Self {
        Self { content: Content::new(), resources: Vec::new(), bounds, file, out }
    }

    /// The outermost form has a matrix. Any other is a group, which fades as a whole.
    fn write(self, matrix: Option<[f32; 6]>) -> Result<Ref> {
        let content = deflate(&self.content.finish())?;
        self.file.add(self.out, |chunk, id| {
            let mut form = chunk.form_xobject(id, &content);
            form.filter(Filter::FlateDecode);
            form.bbox(self.bounds);
            match matrix {
                Some(matrix) => _ = form.matrix(matrix),
                None => _ = form.group().transparency(),
            }
            let mut resources = form.resources();
            for kind in RESOURCE_KINDS {
                let mut names = resources.insert(Name(kind)).dict();
                for (_, id) in self.resources.iter().filter(|resource| resource.0 == kind) {
                    names.pair(Name(name_of(*id).as_bytes()), id);
                }
            }
        })
    }

    fn children(&mut self, group: &Group, transform: Transform) -> Result<()> {
        group.children().iter().try_for_each(|node| match node {
            Node::Group(group) => self.group(group, transform.pre_concat(group.transform())),
            Node::Path(path) if path.is_visible() => self.path(path, transform),
            _ => Ok(()),
        })
    }

    fn group(&mut self, group: &Group, transform: Transform) -> Result<()> {
        self.content.save_state();
        for clip in std::iter::successors(group.clip_path(), |clip: &&ClipPath| clip.clip_path()) {
            // Without any path, this hides everything.
            self.content.rect(0.0, 0.0, 0.0, 0.0);
            match self.outlines(clip.root(), transform.pre_concat(clip.transform())) {
                FillRule::NonZero => self.content.clip_nonzero().end_path(),
                FillRule::EvenOdd => self.content.clip_even_odd().end_path(),
            };
        }
        if group.opacity().get() < 1.0 {
            let mut inner = Form::new(self.bounds, self.file, self.out);
            inner.children(group, transform)?;
            let id = inner.write(None)?;
            self.set_opacity(group.opacity().get())?;
            self.resources.push((b"XObject", id));
            self.content.x_object(Name(name_of(id).as_bytes()));
        } else {
            self.children(group, transform)?;
        }
        self.content.restore_state();
        Ok(())
    }

    /// Adds all the group's paths to the one in the making. Returns the last one's rule.
    fn outlines(&mut self, group: &Group, transform: Transform) -> FillRule {
        group.children().iter().fold(FillRule::NonZero, |rule, node| match node {
            Node::Group(group) => self.outlines(group, transform.pre_concat(group.transform())),
            Node::Path(path) => {
                path.data()
                    .clone()
                    .transform(transform)
                    .iter()
                    .for_each(|outline| self.outline(outline));
                path.fill().map_or(rule, usvg::Fill::rule)
            }
            _ => rule,
        })
    }

    fn outline(&mut self, path: &tiny_skia_path::Path) {
        let mut at = Point::zero();
        for segment in path.segments() {
            let (first, second, to) = match segment {
                PathSegment::MoveTo(to) | PathSegment::LineTo(to) => {
                    let is_move = matches!(segment, PathSegment::MoveTo(_));
                    if is_move {
                        self.content.move_to(to.x, to.y)
                    } else {
                        self.content.line_to(to.x, to.y)
                    };
                    at = to;
                    continue;
                }
                PathSegment::Close => {
                    self.content.close_path();
                    continue;
                }
                PathSegment::QuadTo(control, to) => {
                    let towards = |end: Point| {
                        Point::from_xy(
                            (end.x + control.x * 2.0) / 3.0,
                            (end.y + control.y * 2.0) / 3.0,
                        )
                    };
                    (towards(at), towards(to), to)
                }
                PathSegment::CubicTo(first, second, to) => (first, second, to),
            };
            self.content.cubic_to(first.x, first.y, second.x, second.y, to.x, to.y);
            at = to;
        }
    }

    fn path(&mut self, path: &Path, transform: Transform) -> Result<()> {
        if path.paint_order() == PaintOrder::StrokeAndFill {
            self.stroke(path, transform)?;
            return self.fill(path, transform);
        }
        self.fill(path, transform)?;
        self.stroke(path, transform)
    }

    fn fill(&mut self, path: &Path, transform: Transform) -> Result<()> {
        let Some(fill) = path.fill() else { return Ok(()) };
        self.start_path(fill.paint(), fill.opacity().get(), transform)?;
        self.outline(path.data());
        match fill.rule() {
            FillRule::NonZero => self.content.fill_nonzero().restore_state(),
            FillRule::EvenOdd => self.content.fill_even_odd().restore_state(),
        };
        Ok(())
    }

    fn stroke(&mut self, path: &Path, transform: Transform) -> Result<()> {
        let Some(stroke) = path.stroke() else { return Ok(()) };
        self.start_path(stroke.paint(), stroke.opacity().get(), transform)?;
        self.content
            .set_line_width(stroke.width().get())
            .set_miter_limit(stroke.miterlimit().get());
        self.content.set_line_cap(match stroke.linecap() {
            LineCap::Butt => LineCapStyle::ButtCap,
            LineCap::Round => LineCapStyle::RoundCap,
            LineCap::Square => LineCapStyle::ProjectingSquareCap,
        });
        self.content.set_line_join(match stroke.linejoin() {
            LineJoin::Miter | LineJoin::MiterClip => LineJoinStyle::MiterJoin,
            LineJoin::Round => LineJoinStyle::RoundJoin,
            LineJoin::Bevel => LineJoinStyle::BevelJoin,
        });
        if let Some(dashes) = stroke.dasharray() {
            self.content.set_dash_pattern(dashes.iter().copied(), stroke.dashoffset());
        }
        self.outline(path.data());
        self.content.stroke().restore_state();
        Ok(())
    }

    /// Saves the state, and sets the paint for filling and for stroking.
    fn start_path(&mut self, paint: &Paint, opacity: f32, transform: Transform) -> Result<()> {
        self.content.save_state().transform(matrix(transform));
        self.set_opacity(opacity)?;
        let pattern = match paint {
            Paint::LinearGradient(it) => {
                self.gradient(it, &[it.x1(), it.y1(), it.x2(), it.y2()], transform)?
            }
            Paint::RadialGradient(it) => self.gradient(
                it,
                &[it.fx(), it.fy(), 0.0, it.cx(), it.cy(), it.r().get()],
                transform,
            )?,
            Paint::Color(color) => {
                let [red, green, blue] = channels(*color);
                self.content.set_fill_rgb(red, green, blue).set_stroke_rgb(red, green, blue);
                return Ok(());
            }
            // Parsing has refused these.
            Paint::Pattern(_) => return Ok(()),
        };
        let name = name_of(pattern);
        self.content
            .set_fill_color_space(ColorSpaceOperand::Pattern)
            .set_fill_pattern(None, Name(name.as_bytes()));
        self.content
            .set_stroke_color_space(ColorSpaceOperand::Pattern)
            .set_stroke_pattern(None, Name(name.as_bytes()));
        Ok(())
    }

    fn set_opacity(&mut self, opacity: f32) -> Result<()> {
        if opacity < 1.0 {
            let id = self.file.add(self.out, |chunk, id| {
                _ = chunk.ext_graphics(id).non_stroking_alpha(opacity).stroking_alpha(opacity)
            })?;
            self.resources.push((b"ExtGState", id));
            self.content.set_parameters(Name(name_of(id).as_bytes()));
        }
        Ok(())
    }

    /// `coordinates` are two points, or two circles.
    fn gradient(
        &mut self,
        gradient: &BaseGradient,
        coordinates: &[f32],
        transform: Transform,
    ) -> Result<Ref> {
        let mut stops: Vec<_> = gradient
            .stops()
            .iter()
            .map(|stop| (stop.offset().get(), channels(stop.color())))
            .collect();
        let (first, last) =
            (stops.first().copied().unwrap_or_default(), stops.last().copied().unwrap_or_default());
        stops.splice(0..0, (first.0 > 0.0).then_some((0.0, first.1)));
        stops.extend((last.0 < 1.0 || stops.len() < 2).then_some((1.0, last.1)));
        let step = |pair: &[(f32, [f32; 3])]| {
            self.file.add(self.out, |chunk, id| {
                _ = chunk
                    .exponential_function(id)
                    .domain([0.0, 1.0])
                    .c0(pair[0].1)
                    .c1(pair[1].1)
                    .n(1.0)
            })
        };
        let steps: Vec<_> = stops.windows(2).map(step).collect::<Result<_>>()?;
        let function = self.file.add(self.out, |chunk, id| {
            let mut function = chunk.stitching_function(id);
            function.domain([0.0, 1.0]).bounds(
                stops.iter().skip(1).take(steps.len().saturating_sub(1)).map(|stop| stop.0),
            );
            function.encode([0.0, 1.0].repeat(steps.len())).functions(steps);
        })?;
        let id = self.file.add(self.out, |chunk, id| {
            let mut pattern = chunk.shading_pattern(id);
            pattern.matrix(matrix(transform.pre_concat(gradient.transform())));
            let mut shading = pattern.function_shading();
            shading.shading_type(if coordinates.len() == 4 {
                FunctionShadingType::Axial
            } else {
                FunctionShadingType::Radial
            });
            shading
                .function(function)
                .coords(coordinates.iter().copied())
                .extend([true, true])
                .color_space()
                .device_rgb();
        })?;
        self.resources.push((b"Pattern", id));
        Ok(id)
    }
}
