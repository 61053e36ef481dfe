//! Keeps the graphs of a folder's shards up to date.

use iscc_kit_work::Work;

use super::Index;
use super::shard::Shard;
use crate::links::Links;
use crate::{Error, GraphSettings};

impl Index {
    /// The step after `open`. It reads the graphs, builds those that are missing or damaged, and saves
    /// what has changed. Its progress is counted in rows.
    pub fn open_graphs(&mut self, graph: Option<GraphSettings>, work: &Work) -> Result<(), Error> {
        graph.as_ref().map_or(Ok(()), GraphSettings::check)?;
        let is_changed = std::mem::replace(&mut self.graph, graph) != graph;
        let sealed = self.sealed.iter_mut().map(|shard| (shard, true));
        for (shard, is_sealed) in sealed.chain([(&mut self.active, false)]) {
            if let Some(file) = shard.unread_graphs.take().filter(|_| graph.is_some()) {
                file.read_into(shard, is_sealed);
                shard.saved_links = shard.linked_rows();
            }
        }
        let is_missing = self.unlinked_rows() > 0;
        if is_missing {
            self.verify()?;
            self.link_with_progress(work)?;
        }
        if !self.is_read_only && (is_changed || is_missing) { self.save() } else { Ok(()) }
    }

    /// The next `save` keeps them. Without a graph, it changes nothing.
    pub fn set_expansions(
        &mut self,
        expansion_add: usize,
        expansion_search: usize,
    ) -> Result<(), Error> {
        let changed =
            self.graph.map(|graph| GraphSettings { expansion_add, expansion_search, ..graph });
        changed.as_ref().map_or(Ok(()), GraphSettings::check)?;
        self.graph = changed;
        Ok(())
    }

    /// `link`, with its rows counted as the progress of `work`.
    pub(super) fn link_with_progress(&mut self, work: &Work) -> Result<(), Error> {
        work.expect(self.unlinked_rows() as u64);
        self.link(work, |rows| work.advance(rows))
    }

    fn unlinked_rows(&self) -> usize {
        self.graph.map_or(0, |_| self.shards().map(Shard::unlinked_rows).sum())
    }

    /// Links all rows that are not linked yet.
    pub(super) fn link(&mut self, work: &Work, on_linked: impl Fn(usize)) -> Result<(), Error> {
        let graph = self.graph;
        let mut shards = self.sealed.iter_mut().chain([&mut self.active]);
        shards.try_for_each(|shard| link_shard(shard, graph, work, &on_linked))
    }
}

pub fn link_shard(
    shard: &mut Shard,
    graph: Option<GraphSettings>,
    work: &Work,
    on_linked: impl Fn(usize),
) -> Result<(), Error> {
    let Some(graph) = graph else { return Ok(()) };
    for codes in shard.segments.iter_mut().map(|segment| &mut segment.codes) {
        while codes.linked_rows() < codes.rows() {
            work.check()?;
            on_linked(Links::extend(codes, graph, work.max_threads())?);
        }
    }
    Ok(())
}
