//! The images of a run. Their bytes wait in a spool, so each row may bring its own.

use crate::{
    error::Result,
    spool::{Cursor, Decoder, Spool, Spooled, damaged, spooled_structs},
    style::Image,
};
use std::collections::VecDeque;

/// An image that comes again within this many others is stored, and embedded, once.
const MAX_RECENT: usize = 64;
const MAX_RECENT_BYTES: usize = 8 << 20;

/// Where an image lies in the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ImageId(pub u64);

/// An image as a line holds it, with its printed size in points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StoredImage {
    pub id: ImageId,
    pub width: f32,
    pub height: f32,
}

spooled_structs! {
    ImageId { 0 }
    StoredImage { id, width, height }
}

#[derive(Default)]
pub(crate) struct ImageStore {
    spool: Spool,
    /// The last to be used is first.
    recent: VecDeque<(Image, ImageId)>,
}

impl ImageStore {
    pub fn add(&mut self, image: &Image) -> Result<StoredImage> {
        let known = self.recent.iter().position(|(known, _)| known.has_content_of(image));
        let id = match known.and_then(|at| self.recent.remove(at)) {
            Some((_, id)) => id,
            None => {
                let id = ImageId(self.spool.end());
                self.spool.push_with(|encoder| image.put(encoder))?;
                id
            }
        };
        self.recent.push_front((image.clone(), id));
        // A logo and a letterhead are remembered however large they are.
        let mut bytes = 0;
        let fits = |(image, _): &&(Image, ImageId)| {
            bytes += image.bytes().len();
            bytes <= MAX_RECENT_BYTES
        };
        let kept = self.recent.iter().take_while(fits).count().clamp(2, MAX_RECENT);
        self.recent.truncate(kept);
        let (width, height) = image.points();
        Ok(StoredImage { id, width, height })
    }

    /// Its printed size is the one that it first had. A line has its own.
    #[cfg_attr(not(any(feature = "pdf", feature = "html", feature = "xlsx")), allow(dead_code))]
    pub fn get(&self, id: ImageId) -> Result<Image> {
        if let Some((image, _)) = self.recent.iter().find(|(_, known)| *known == id) {
            return Ok(image.clone());
        }
        let mut cursor = Cursor::new(id.0..self.spool.end());
        Image::get(&mut Decoder(cursor.next(&self.spool)?.ok_or_else(damaged)?))
    }
}
