//! The machine's fonts. They are listed when first needed, and once for the whole process.

use super::face::{self, Face, Outlines};
use crate::{
    error::{Error, ErrorKind, Result},
    layout::Variant,
};
use fontdb::{Database, FaceInfo, Stretch, Style};
use itertools::Itertools;
use skrifa::FontRef;
use std::{
    collections::HashMap,
    sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError},
};

pub(super) struct Installed {
    database: Database,
    loaded: HashMap<fontdb::ID, Arc<Face>>,
    searched: HashMap<(char, Variant, &'static str), Option<Arc<Face>>>,
}

impl Installed {
    pub fn lock() -> MutexGuard<'static, Self> {
        static INSTALLED: LazyLock<Mutex<Installed>> = LazyLock::new(|| {
            let mut database = Database::new();
            database.load_system_fonts();
            Mutex::new(Installed { database, loaded: HashMap::new(), searched: HashMap::new() })
        });
        INSTALLED.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn named(&mut self, family: &str, variant: Variant) -> Result<Arc<Face>> {
        let faces = self.database.faces();
        let nearest = faces
            .filter(|face| face.families.iter().any(|(name, _)| name.eq_ignore_ascii_case(family)))
            .min_by_key(|face| (distance(face, variant), &face.post_script_name));
        let Some(id) = nearest.map(|face| face.id) else {
            let message = format!("the font `{family}` is not installed");
            return Err(Error::new(ErrorKind::Usage, message));
        };
        self.load(id).map_err(|error| error.about(family))
    }

    /// The choice goes by names alone, never by the order in which the files were found.
    pub fn having(&mut self, character: char, variant: Variant, tag: &str) -> Option<Arc<Face>> {
        let region = han_region(tag);
        if let Some(known) = self.searched.get(&(character, variant, region)) {
            return known.clone();
        }
        let rank = |face: &&FaceInfo| {
            let name = face.post_script_name.to_ascii_lowercase();
            let is_other_region = name.contains("cjk") && !name.contains(region);
            let unlike = (name.contains("mono"), !name.contains("sans"), is_other_region);
            (unlike, distance(face, variant), name)
        };
        let has_it = |data: &[u8], index| {
            FontRef::from_index(data, index).is_ok_and(|font| {
                face::has(&font, character) && Outlines::embeddable(&font).is_some()
            })
        };
        let ranked = self.database.faces().sorted_by_cached_key(rank);
        let id = ranked
            .map(|face| face.id)
            .find(|id| self.database.with_face_data(*id, has_it) == Some(true));
        let face = id.and_then(|id| self.load(id).ok());
        self.searched.insert((character, variant, region), face.clone());
        face
    }

    fn load(&mut self, id: fontdb::ID) -> Result<Arc<Face>> {
        if let Some(face) = self.loaded.get(&id) {
            return Ok(face.clone());
        }
        let read = self.database.with_face_data(id, |data, index| (data.to_vec(), index));
        let (data, index) =
            read.ok_or_else(|| Error::new(ErrorKind::Io, "cannot read the font's file"))?;
        let face = Arc::new(Face::new(data.into(), index)?);
        self.loaded.insert(id, face.clone());
        Ok(face)
    }
}

fn distance(face: &FaceInfo, variant: Variant) -> (bool, bool, u16) {
    let weight = if variant.bold { 700 } else { 400 };
    let is_italic = face.style != Style::Normal;
    (is_italic != variant.italic, face.stretch != Stretch::Normal, face.weight.0.abs_diff(weight))
}

/// The same Han character is drawn differently in each of these.
fn han_region(tag: &str) -> &'static str {
    match tag.split('-').next() {
        Some("ja") => "cjkjp",
        Some("ko") => "cjkkr",
        _ if tag.starts_with("zh-TW") || tag.starts_with("zh-HK") => "cjktc",
        _ => "cjksc",
    }
}
