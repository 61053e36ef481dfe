//! A vector that is searched for, and its distance to a row.

use iscc_kit_work::vectorized;

use crate::space::{CHUNK, Chunk, Row, Values, floats_of, sum_of, widened};
use crate::{Kernel, Metric, Space};

pub struct Query {
    pub(crate) space: Space,
    values: Vec<Chunk<f32>>,
    pub(crate) squared_length: f64,
}

impl Query {
    /// From little-endian 32-bit floats that have no flaw.
    pub fn new(space: Space, vector: &[u8]) -> Self {
        let mut values = vec![[0.0; CHUNK]; space.chunks()];
        values
            .as_flattened_mut()
            .iter_mut()
            .zip(floats_of(vector))
            .for_each(|(to, from)| *to = from);
        let squares = |chunk: usize| widened(&values[chunk], |value| f64::from(value).powi(2));
        Self { space, squared_length: sum_of(values.len(), squares), values }
    }

    /// To the vector that [`Space::decode`] gives for this row.
    pub fn distance(&self, words: &[u64]) -> f64 {
        let row = self.space.row(words);
        vectorized(
            #[inline(always)]
            || match self.space.metric {
                Metric::L2sq => self.sum_over(&row, |ours, theirs| (ours - theirs).powi(2)),
                Metric::Ip => 1.0 - self.sum_over(&row, |ours, theirs| ours * theirs),
                Metric::Cos => {
                    let theirs = self.sum_over(&row, |_, theirs| theirs * theirs);
                    let lengths = (self.squared_length * theirs).sqrt();
                    if lengths == 0.0 {
                        // A vector of zeros has no direction, and is only like another such.
                        return f64::from(u8::from(self.squared_length != theirs));
                    }
                    let product = self.sum_over(&row, |ours, theirs| ours * theirs);
                    (1.0 - product / lengths).clamp(0.0, 2.0)
                }
            },
        )
    }

    /// Sorts rows about as `distance` does, and is several times as fast.
    #[inline]
    pub fn estimate(&self, kernel: Kernel, words: &[u64]) -> f32 {
        // Its own length changes no order, so it need not be right.
        let ours = Row { values: Values::F32(&self.values), scale: 1.0, length: 1.0 };
        kernel.estimate(self.space.metric, &ours, &self.space.row(words))
    }

    /// The vector at length one, or zeros.
    pub(crate) fn direction(&self) -> Vec<Chunk<f32>> {
        let length = self.squared_length.sqrt().max(f64::MIN_POSITIVE);
        let shortened = |value| (f64::from(value) / length) as f32;
        self.values.iter().map(|chunk| widened(chunk, shortened)).collect()
    }

    #[inline(always)]
    fn sum_over(&self, row: &Row, term: impl Fn(f64, f64) -> f64) -> f64 {
        sum_of(
            self.values.len(),
            #[inline(always)]
            |chunk| {
                let mut terms = widened(&row.decoded(chunk), f64::from);
                for (theirs, &ours) in terms.iter_mut().zip(&self.values[chunk]) {
                    *theirs = term(ours.into(), *theirs);
                }
                terms
            },
        )
    }
}

impl Space {
    /// As [`Query::estimate`], between two rows.
    #[inline]
    pub fn estimate(&self, kernel: Kernel, one: &[u64], other: &[u64]) -> f32 {
        kernel.estimate(self.metric, &self.row(one), &self.row(other))
    }
}
