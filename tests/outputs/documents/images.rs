//! Images and drawings.

use super::*;
use crate::{readers::*, recorded::dump, reports::png};
use report_core::{Image, blocks::*};

#[test]
fn each_row_may_bring_its_own_image() {
    report!(
        struct Photos {},
        main_file = u32,
        on_body = |out, at| {
            let image = Image::from_bytes(png([200, 220, 240]))?.description(&at.row.to_string());
            out.row().block(Fit).image(&image);
            Ok(())
        },
    );
    assert!(
        dump(&write(Photos, 0..200, "pdf").path)
            .is_none_or(|dump| dump.matches(" image ").count() == 200)
    );
    let html = fs::read_to_string(&write(Photos, 0..200, "html").path).unwrap();
    assert!((0..200).all(|row| html.contains(&format!("alt=\"{row}\""))));
}

#[cfg(feature = "svg")]
#[test]
fn an_svg_is_drawn_as_paths() {
    let logo = |out: &mut Out<'_>| {
        _ = out.image(&Image::open("examples/seller/logo.svg").unwrap().height(96.0))
    };
    let written = write(One { write: logo }, [1], "pdf");
    let (Some(dump), Some(pixels)) = (dump(&written.path), pdf_pixels(&written.path)) else {
        return;
    };
    assert!(dump.contains("stroke #9fd0f5") && !dump.contains("image"), "{dump}");
    let at = |x: usize, y: usize| pixels[(43 + y) * 596 + 47 + x];
    assert_eq!(at(44, 50), [255; 3], "the sail");
    assert!(at(80, 12)[2] > at(80, 86)[2] + 30, "the gradient darkens downwards");
    let error = Image::from_bytes("<svg xmlns='http://www.w3.org/2000/svg'><text>A</text></svg>")
        .unwrap_err();
    assert!(error.to_string().contains("convert the text to paths"), "{error}");
}
