//! Attached files. Each is written as it comes, and only its name is kept.

use super::{
    file::{File, deflate},
    metadata::pdf_date,
};
use crate::{
    band::{Attachment, InvoiceProfile},
    error::{Error, Result},
};
use jiff::civil::DateTime;
use pdf_writer::{Filter, Name, Ref, Str, TextStr, writers};
use std::{collections::BTreeMap, io::Write};

#[derive(Default)]
pub(super) struct Attachments {
    by_name: BTreeMap<String, Ref>,
    /// The name and the profile of the one that is the document's invoice.
    pub invoice: Option<(String, InvoiceProfile)>,
}

impl Attachments {
    pub fn add(
        &mut self,
        Attachment { name, bytes, profile }: &Attachment,
        date: Option<DateTime>,
        file: &mut File,
        out: &mut dyn Write,
    ) -> Result<()> {
        if profile.is_some() && self.invoice.is_some() {
            return Err(Error::usage(
                "a PDF holds one Factur-X invoice; burst the report, so that each invoice has a file",
            ));
        } else if self.by_name.contains_key(name) {
            return Err(Error::usage(format!(
                "two files named `{name}` are attached to one PDF; give each its own name"
            )));
        }
        let packed = deflate(bytes)?;
        let stream = file.add(out, |chunk, id| {
            let mut stream = chunk.embedded_file(id, &packed);
            stream.filter(Filter::FlateDecode);
            let mut facts = stream.subtype(Name(media_type(name).as_bytes())).params();
            facts.size(bytes.len().try_into().unwrap_or(i32::MAX));
            date.into_iter().for_each(|date| _ = facts.modification_date(pdf_date(date)));
        })?;
        let relationship: &[u8] = match profile {
            None => b"Supplement",
            // These say less than the printed invoice.
            Some(InvoiceProfile::Minimum | InvoiceProfile::BasicWithoutLines) => b"Data",
            Some(_) => b"Alternative",
        };
        let id = file.add(out, |chunk, id| {
            let mut spec = chunk.indirect(id).start::<writers::FileSpec<'_>>();
            let ascii = name.replace(|c: char| !c.is_ascii(), "_");
            spec.path(Str(ascii.as_bytes())).unic_file(TextStr(name)).description(TextStr(name));
            spec.pair(Name(b"AFRelationship"), Name(relationship));
            spec.insert(Name(b"EF")).dict().pair(Name(b"F"), stream).pair(Name(b"UF"), stream);
        })?;
        self.by_name.insert(name.clone(), id);
        self.invoice = self.invoice.take().or(profile.map(|profile| (name.clone(), profile)));
        Ok(())
    }

    /// Lists them in the file's catalog.
    pub fn list(&self, root: &mut writers::Catalog<'_>) {
        if self.by_name.is_empty() {
            return;
        }
        root.insert(Name(b"AF")).array().items(self.by_name.values());
        // The names must be in the order of their bytes as they are stored.
        let stored = |name: &String| match name.is_ascii() {
            true => name.clone().into_bytes(),
            false => {
                [0xfeff].into_iter().chain(name.encode_utf16()).flat_map(u16::to_be_bytes).collect()
            }
        };
        let sorted: BTreeMap<_, _> =
            self.by_name.iter().map(|(name, id)| (stored(name), *id)).collect();
        let mut names = root.names();
        let mut tree = names.embedded_files();
        let mut entries = tree.names();
        sorted.iter().for_each(|(name, id)| _ = entries.insert(Str(name), *id));
    }
}

fn media_type(name: &str) -> &'static str {
    match name.rsplit_once('.').map(|(_, extension)| extension.to_ascii_lowercase()).as_deref() {
        Some("xml") => "text/xml",
        Some("csv") => "text/csv",
        Some("txt") => "text/plain",
        Some("html" | "htm") => "text/html",
        Some("json") => "application/json",
        Some("pdf") => "application/pdf",
        Some("png") => "image/png",
        Some("jpg" | "jpeg") => "image/jpeg",
        Some("xlsx") => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        Some("ods") => "application/vnd.oasis.opendocument.spreadsheet",
        _ => "application/octet-stream",
    }
}
