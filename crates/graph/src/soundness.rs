//! Checks a serialized graph, since usearch follows its links without looking where they lead.
//!
//! The format has the number and the size of the points, the points, a head of 64 bytes, five words
//! about the graph, the level of each node, and the nodes. A node has its number, its level, and a
//! list of neighbours for each level up to its own.

use crate::MAX_CONNECTIVITY;

const HEAD_SIZE: usize = 64;
const MAX_LEVEL: usize = 64;

struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    fn take(&mut self, size: usize) -> Option<&'a [u8]> {
        self.0.split_off(..size)
    }

    fn number(&mut self, size: usize) -> Option<usize> {
        Some(self.take(size)?.iter().rfold(0, |number, &byte| number << 8 | usize::from(byte)))
    }
}

fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}

/// The number of its nodes, if it is sound. `blank` is an empty graph with points of this size.
pub fn sound_size(bytes: &[u8], blank: &[u8], point_size: usize) -> Option<usize> {
    let mut fields = Fields(bytes);
    let count = fields.number(4)?;
    require(fields.number(4)? == point_size)?;
    fields.take(count * point_size)?;
    let (head, blank_head) = (fields.take(HEAD_SIZE)?, blank.get(8..8 + HEAD_SIZE)?);
    // The signature with the major version, the kinds of its values, and the dimensions.
    require([0..9, 13..17, 33..42].into_iter().all(|part| head[part.clone()] == blank_head[part]))?;

    let [size, connectivity, base_connectivity, top_level, entry] = [
        fields.number(8)?,
        fields.number(8)?,
        fields.number(8)?,
        fields.number(8)?,
        fields.number(8)?,
    ];
    require(size == count && (2..=MAX_CONNECTIVITY).contains(&connectivity))?;
    require(base_connectivity == 2 * connectivity && top_level <= MAX_LEVEL)?;
    let levels = fields.take(2 * count)?.as_chunks().0;
    let level_of =
        |node: usize| levels.get(node).map(|&level| usize::from(u16::from_le_bytes(level)));
    require(level_of(entry)? == top_level)?;

    let mut is_numbered = vec![false; count];
    for node in 0..count {
        require(!std::mem::replace(is_numbered.get_mut(fields.number(8)?)?, true))?;
        let own_level = fields.number(2)?;
        require(Some(own_level) == level_of(node) && own_level <= top_level)?;
        for level in 0..=own_level {
            let used = fields.number(4)?;
            let room = if level == 0 { base_connectivity } else { connectivity };
            for &neighbour in fields.take(4 * room)?.as_chunks().0.get(..used)? {
                let neighbour = u32::from_le_bytes(neighbour) as usize;
                require(neighbour != node && neighbour < count)?;
                require(level == 0 || level_of(neighbour)? >= level)?;
            }
        }
    }
    require(fields.0.is_empty()).map(|()| count)
}
