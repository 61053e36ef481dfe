//! The statements that read and write an index, each within a transaction of the caller.

use iscc_kit_hamming::Error;
use rusqlite::{Connection, OptionalExtension, params};

use crate::database::Failure;
use crate::loading::{self, Batch};
use crate::mirror::Mirror;
use crate::record::{Record, Simprints, are_units};
use crate::{AssetError, Rules};

/// A mirror that lags by more removals is loaded anew.
const KEPT_REMOVALS: i64 = 100_000;
const MAX_SIMPRINT_TYPES: usize = 256;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct State {
    pub realm: Option<u8>,
    pub assets: i64,
    last_serial: i64,
    last_removal: i64,
}

/// Flips the top bit, so that SQLite's signed integers sort as the IDs do.
fn stored_id(id: u64) -> i64 {
    id as i64 ^ i64::MIN
}

fn id_of(stored: i64) -> u64 {
    (stored ^ i64::MIN) as u64
}

pub struct Tables<'a> {
    sql: &'a Connection,
    pub state: State,
}

impl<'a> Tables<'a> {
    pub fn new(sql: &'a Connection) -> Result<Self, Failure> {
        let mut select =
            sql.prepare_cached("SELECT realm, assets, last_serial, last_removal FROM state")?;
        let (realm, assets, last_serial, last_removal) =
            select.query_one([], |row| row.try_into())?;
        Ok(Self { sql, state: State { realm, assets, last_serial, last_removal } })
    }

    pub fn rules(&self) -> Result<Rules, Failure> {
        let mut select = self.sql.prepare_cached("SELECT name, bytes FROM simprint_types")?;
        let types =
            select.query_map([], |row| Ok((row.get(0)?, row.get::<_, u32>(1)? as usize)))?;
        Ok(Rules { realm: self.state.realm, simprint_bytes: types.collect::<Result<_, _>>()? })
    }

    pub fn check_realm(&self, realm: u8) -> Result<(), Failure> {
        match self.state.realm {
            Some(fixed) if fixed != realm => Err(AssetError::Breaks(self.rules()?).into()),
            _ => Ok(()),
        }
    }

    pub fn bytes(&self) -> Result<u64, Failure> {
        let size = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size";
        Ok(self.sql.query_one(size, [], |row| row.get::<_, i64>(0))? as u64)
    }

    /// For each record, whether its ID was stored already.
    pub fn put(mut self, realm: u8, records: &[Record]) -> Result<Vec<bool>, Failure> {
        self.check_realm(realm)?;
        self.state.realm = Some(realm);
        self.fix_simprint_lengths(records)?;
        let sql = self.sql;
        let mut insert_asset =
            sql.prepare_cached("INSERT INTO assets VALUES (?, ?, ?) ON CONFLICT (id) DO NOTHING")?;
        let mut insert_entry = sql.prepare_cached("INSERT INTO entries VALUES (?, ?, ?)")?;
        let mut move_lists =
            sql.prepare_cached("UPDATE simprints SET serial = ? WHERE serial = ?")?;
        let mut put_list = sql.prepare_cached("REPLACE INTO simprints VALUES (?, ?, ?)")?;
        let mut were_stored = Vec::with_capacity(records.len());
        for (place, record) in records.iter().enumerate() {
            self.state.last_serial += 1;
            let serial = self.state.last_serial;
            let asset = params![serial, stored_id(record.id), record.units];
            let was_stored = insert_asset.execute(asset)? == 0;
            if was_stored {
                if record.must_be_new {
                    return Err(AssetError::Taken(place).into());
                }
                move_lists.execute(params![serial, self.unlist(record.id)?])?;
                insert_asset.execute(asset)?;
            }
            insert_entry.execute(params![serial, record.codes, record.metadata])?;
            for list in &record.simprints {
                put_list.execute(params![serial, list.type_name, list.chunks])?;
            }
            self.state.assets += 1;
            were_stored.push(was_stored);
        }
        self.save_state().map(|()| were_stored)
    }

    /// Whether the asset was there.
    pub fn delete(mut self, id: u64) -> Result<bool, Failure> {
        let Some(serial) = self.unlist(id)? else { return Ok(false) };
        self.sql.prepare_cached("DELETE FROM simprints WHERE serial = ?")?.execute([serial])?;
        self.save_state().map(|()| true)
    }

    /// Removes an asset but for its simprints, and returns the serial number that it had.
    fn unlist(&mut self, id: u64) -> Result<Option<i64>, Failure> {
        let sql = self.sql;
        let mut select = sql.prepare_cached("SELECT serial FROM assets WHERE id = ?")?;
        let serial = select.query_one([stored_id(id)], |row| row.get(0)).optional()?;
        let Some(serial) = serial else { return Ok(None) };
        sql.prepare_cached("DELETE FROM assets WHERE serial = ?")?.execute([serial])?;
        sql.prepare_cached("DELETE FROM entries WHERE serial = ?")?.execute([serial])?;
        self.state.assets -= 1;
        self.state.last_removal += 1;
        sql.prepare_cached("INSERT INTO removals VALUES (?, ?)")?
            .execute([self.state.last_removal, serial])?;
        Ok(Some(serial))
    }

    fn fix_simprint_lengths(&self, records: &[Record]) -> Result<(), Failure> {
        let mut rules = self.rules()?;
        for list in records.iter().flat_map(|record| &record.simprints) {
            match rules.bytes_of(list.type_name) {
                Some(bytes) if bytes == list.bytes => {}
                Some(_) => return Err(AssetError::Breaks(rules).into()),
                None if rules.simprint_bytes.len() == MAX_SIMPRINT_TYPES => {
                    let cause =
                        format!("an index can have at most {MAX_SIMPRINT_TYPES} simprint types");
                    return Err(Error::TooLarge(cause).into());
                }
                None => {
                    let row = params![list.type_name, list.bytes as u32];
                    self.sql.execute("INSERT INTO simprint_types VALUES (?, ?)", row)?;
                    rules.simprint_bytes.push((list.type_name.into(), list.bytes));
                }
            }
        }
        Ok(())
    }

    fn save_state(&self) -> Result<(), Failure> {
        let State { realm, assets, last_serial, last_removal } = self.state;
        let update = "UPDATE state SET realm = ?, assets = ?, last_serial = ?, last_removal = ?";
        self.sql.prepare_cached(update)?.execute(params![
            realm,
            assets,
            last_serial,
            last_removal
        ])?;
        let mut forget = self.sql.prepare_cached("DELETE FROM removals WHERE number <= ?")?;
        forget.execute([last_removal - KEPT_REMOVALS])?;
        Ok(())
    }

    /// Writes the records with these IDs, in order, while `wants_more` says so of their count and bytes.
    pub fn records(
        &self,
        [first, last]: [u64; 2],
        with_simprints: bool,
        wants_more: impl Fn(usize, usize) -> bool,
    ) -> Result<Vec<u8>, Failure> {
        let rules = if with_simprints { self.rules()? } else { Rules::default() };
        let mut select_lists =
            self.sql.prepare_cached("SELECT type, chunks FROM simprints WHERE serial = ?")?;
        let mut select = self.sql.prepare_cached(
            "SELECT serial, id, units, codes, metadata FROM assets JOIN entries USING (serial)
            WHERE id BETWEEN ? AND ? ORDER BY id",
        )?;
        let mut rows = select.query([stored_id(first), stored_id(last)])?;
        let (mut output, mut count) = (Vec::new(), 0);
        while wants_more(count, output.len())
            && let Some(row) = rows.next()?
        {
            let mut lists: Vec<(String, Vec<u8>)> = Vec::new();
            if !rules.simprint_bytes.is_empty() {
                let found =
                    select_lists.query_map([row.get::<_, i64>(0)?], |row| row.try_into())?;
                lists = found.collect::<Result<_, _>>()?;
            }
            let simprints = lists.iter().map(|(name, chunks)| simprints(&rules, name, chunks));
            Record {
                id: id_of(row.get(1)?),
                must_be_new: false,
                units: row.get_ref(2)?.as_blob()?,
                codes: row.get_ref(3)?.as_str()?,
                metadata: row.get_ref(4)?.as_str()?,
                simprints: simprints.collect::<Result<_, _>>()?,
            }
            .write(&mut output);
            count += 1;
        }
        Ok(output)
    }

    pub fn metadata(&self, serial: u64) -> Result<String, Failure> {
        let mut select =
            self.sql.prepare_cached("SELECT metadata FROM entries WHERE serial = ?")?;
        Ok(select.query_one([serial as i64], |row| row.get(0))?)
    }

    /// Brings `mirror`, which shows the state `from`, up to this one.
    pub fn update(&self, mirror: &mut Mirror, mut from: State) -> Result<(), Failure> {
        let lags = self.state.last_removal - from.last_removal > KEPT_REMOVALS;
        if !lags && mirror.slots() > 0 {
            let mut select =
                self.sql.prepare_cached("SELECT serial FROM removals WHERE number > ?")?;
            for serial in select.query_map([from.last_removal], |row| row.get::<_, i64>(0))? {
                mirror.remove(serial? as u64);
            }
        }
        if lags || mirror.is_wasteful() {
            (*mirror, from) = Default::default();
        }

        let mut select = (self.sql).prepare_cached(
            "SELECT serial, id, units FROM assets WHERE serial > ? ORDER BY serial",
        )?;
        let mut rows = select.query([from.last_serial])?;
        loading::load(mirror, || {
            let mut batch = Batch::default();
            while !batch.is_full()
                && let Some(row) = rows.next()?
            {
                let units = row.get_ref(2)?.as_blob()?;
                if !are_units(units) {
                    return Err(Failure::Damage("the units of an asset are malformed"));
                }
                batch.push(row.get::<_, i64>(0)? as u64, id_of(row.get(1)?), units);
            }
            Ok(batch)
        })?;

        let rules = self.rules()?;
        let mut select = self.sql.prepare_cached(
            "SELECT serial, type, chunks FROM simprints WHERE serial > ? ORDER BY serial",
        )?;
        let mut rows = select.query([from.last_serial])?;
        while let Some(row) = rows.next()? {
            let list = simprints(&rules, row.get_ref(1)?.as_str()?, row.get_ref(2)?.as_blob()?)?;
            let slot = mirror.slot_of(row.get::<_, i64>(0)? as u64);
            if !slot.is_some_and(|slot| mirror.push_simprints(slot, &list)) {
                return Err(Failure::Damage("some simprints belong to no asset"));
            }
        }
        Ok(())
    }
}

fn simprints<'a>(rules: &Rules, name: &'a str, chunks: &'a [u8]) -> Result<Simprints<'a>, Failure> {
    let list = rules.bytes_of(name).and_then(|bytes| Simprints::new(name, bytes, chunks));
    list.ok_or(Failure::Damage("the simprints of an asset are malformed"))
}
