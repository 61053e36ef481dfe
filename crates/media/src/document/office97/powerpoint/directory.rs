//! Where the newest version of each slide and object lies. Saving may leave older ones behind.

use std::collections::HashMap;

use crate::Error;
use crate::bytes::{Rest, little_endian};
use crate::document::office97::drawing::{HEADER_SIZE, Record, record_at, records};
use crate::document::{Context, needs_password};

const DOCUMENT: usize = 1000;
const EDIT: usize = 4085;
const PLACES: usize = 6002;
const LAST_EDIT_AT: usize = 16;
const PREVIOUS_EDIT_AT: usize = 8;
const PLACES_AT: usize = 12;
const DOCUMENT_ID_AT: usize = 16;
/// Only an edit of an encrypted file is this long.
const ENCRYPTION_ID_AT: usize = 28;
const ID_BITS: usize = 20;

pub struct Directory<'a> {
    stream: &'a [u8],
    places: HashMap<usize, usize>,
    document_id: Option<usize>,
}

impl<'a> Directory<'a> {
    pub(super) fn read(stream: &'a [u8], user: &[u8], context: Context) -> Result<Self, Error> {
        let mut directory = Self { stream, places: HashMap::new(), document_id: None };
        let edit_at = |at| record_at(stream, at).filter(|edit| edit.kind == EDIT);
        let last = little_endian(user, LAST_EDIT_AT, 4).filter(|&at| edit_at(at).is_some());
        let mut next = last.or_else(|| last_edit(stream));
        while let Some(at) = next {
            let list = edit_at(at).and_then(|edit| record_at(stream, edit.number(PLACES_AT)?));
            let (Some(edit), Some(list)) = (edit_at(at), list.filter(|list| list.kind == PLACES))
            else {
                context.damaged("a part of the presentation's list of slides is missing");
                break;
            };
            if edit.number(ENCRYPTION_ID_AT).is_some() {
                return Err(needs_password());
            }
            context.spend(list.body.len() as u64)?;
            directory.add_older(Rest(list.body));
            directory.document_id = directory.document_id.or(edit.number(DOCUMENT_ID_AT));
            next = edit.number(PREVIOUS_EDIT_AT).filter(|previous| (1..at).contains(previous));
        }
        Ok(directory)
    }

    fn add_older(&mut self, mut list: Rest) -> Option<()> {
        loop {
            let range = list.little_endian(4)?;
            for id in (range % (1 << ID_BITS)..).take(range >> ID_BITS) {
                self.places.entry(id).or_insert(list.little_endian(4)?);
            }
        }
    }

    pub fn document(&self) -> Option<Record<'a>> {
        self.get(self.document_id?).filter(|record| record.kind == DOCUMENT)
    }

    pub fn get(&self, id: usize) -> Option<Record<'a>> {
        record_at(self.stream, *self.places.get(&id)?)
    }

    /// In the order in which they are stored.
    pub fn ids_of_kind(&self, kind: usize) -> Vec<usize> {
        let is_wanted = |id: &usize| self.get(*id).is_some_and(|record| record.kind == kind);
        let mut ids: Vec<usize> = self.places.keys().copied().filter(is_wanted).collect();
        ids.sort_by_key(|id| (self.places[id], *id));
        ids
    }
}

fn last_edit(stream: &[u8]) -> Option<usize> {
    let (mut at, mut last) = (0, None);
    for record in records(stream) {
        last = (record.kind == EDIT).then_some(at).or(last);
        at += HEADER_SIZE + record.body.len();
    }
    last
}
