//! Keeps the nearest of the vectors that a search meets.

use std::collections::BinaryHeap;

use crate::Key;

const SIGN: u64 = 1 << 63;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Neighbour {
    pub key: Key,
    pub distance: f64,
}

pub struct Nearest {
    count: usize,
    /// Nothing farther can be among the result.
    radius: f64,
    /// The rank of each distance. Ties go to the lower key.
    farthest_first: BinaryHeap<(u64, Key)>,
}

impl Nearest {
    pub fn new(count: usize, radius: f64) -> Self {
        Self { count, radius, farthest_first: BinaryHeap::new() }
    }

    /// For a part of the search, whose finds may be merged later.
    pub fn branch(&self) -> Self {
        Self::new(self.count, self.radius)
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// The most bits that may differ, where a distance is those bits over `divisor`.
    pub fn limit(&self, divisor: u32, compared_bits: u32) -> u32 {
        let divisor = f64::from(divisor);
        let rounded = (self.radius * divisor).round().min(compared_bits.into());
        rounded as u32 - u32::from(rounded / divisor > self.radius)
    }

    /// Returns whether the radius has shrunk.
    #[inline]
    pub fn offer(&mut self, distance: f64, key: Key) -> bool {
        let entry = (rank_of(distance), key);
        if distance > self.radius {
            return false;
        } else if self.farthest_first.len() < self.count {
            self.farthest_first.push(entry);
        } else if let Some(mut farthest) =
            self.farthest_first.peek_mut().filter(|farthest| entry < **farthest)
        {
            *farthest = entry;
        }
        let is_full = self.farthest_first.len() == self.count;
        let farthest = self.farthest_first.peek().copied().filter(|_| is_full);
        farthest.is_some_and(|(rank, _)| self.narrow_to(distance_of(rank)))
    }

    /// Learns from a branch whose finds will be met again.
    pub fn narrow_as(&mut self, branch: &Self) {
        self.narrow_to(branch.radius);
    }

    pub fn merge(&mut self, branch: Self) {
        if self.farthest_first.is_empty() {
            self.radius = self.radius.min(branch.radius);
            self.farthest_first = branch.farthest_first;
            return;
        }
        for (rank, key) in branch.farthest_first {
            self.offer(distance_of(rank), key);
        }
    }

    /// Nearest first.
    pub fn finish(self) -> Vec<Neighbour> {
        let mut entries = self.farthest_first.into_vec();
        entries.sort_unstable();
        entries
            .into_iter()
            .map(|(rank, key)| Neighbour { key, distance: distance_of(rank) })
            .collect()
    }

    fn narrow_to(&mut self, radius: f64) -> bool {
        let shrinks = radius < self.radius;
        self.radius = self.radius.min(radius);
        shrinks
    }
}

/// An integer that sorts as the distance does, which is negative for a large inner product.
#[inline]
fn rank_of(distance: f64) -> u64 {
    if distance.is_sign_negative() { !distance.to_bits() } else { distance.to_bits() | SIGN }
}

#[inline]
fn distance_of(rank: u64) -> f64 {
    f64::from_bits(if rank & SIGN == 0 { !rank } else { rank ^ SIGN })
}
