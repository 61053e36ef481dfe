//! The Instance-Code digest: BLAKE3, with each block hashed as a subtree of its own.

use blake3::hazmat::{self, ChainingValue, HasherExt, Mode};

use crate::BLOCK_SIZE;

/// A hashed block. It stays a hasher because a lone block is finalized differently, as the root.
pub struct Subtree(blake3::Hasher);

impl Subtree {
    pub fn of(index: u64, block: &[u8]) -> Self {
        let mut hasher = blake3::Hasher::new();
        hasher.set_input_offset(index * BLOCK_SIZE as u64).update(block);
        Self(hasher)
    }
}

#[derive(Default)]
pub struct InstanceState {
    /// The complete subtrees left of `latest`, largest first.
    stack: Vec<ChainingValue>,
    stacked_blocks: u64,
    latest: Option<Box<Subtree>>,
}

impl InstanceState {
    /// Takes the next block. All before it must have been whole.
    pub fn absorb(&mut self, subtree: Box<Subtree>) {
        let Some(previous) = self.latest.replace(subtree) else { return };
        self.stacked_blocks += 1;
        let kept = self.stack.len() - self.stacked_blocks.trailing_zeros() as usize;
        let merged = merge(&self.stack[kept..], &previous);
        self.stack.truncate(kept);
        self.stack.push(merged);
    }

    pub fn digest(&self) -> [u8; 32] {
        match (&self.latest, self.stack.split_first()) {
            (None, _) => blake3::hash(&[]),
            (Some(only), None) => only.0.finalize(),
            (Some(latest), Some((left, middle))) => {
                hazmat::merge_subtrees_root(left, &merge(middle, latest), Mode::Hash)
            }
        }
        .into()
    }
}

fn merge(left_siblings: &[ChainingValue], last: &Subtree) -> ChainingValue {
    left_siblings.iter().rfold(last.0.finalize_non_root(), |right, left| {
        hazmat::merge_subtrees_non_root(left, &right, Mode::Hash)
    })
}
