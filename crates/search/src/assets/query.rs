use crate::Kernel;

pub struct Query {
    /// Each with its header.
    pub units: Vec<u8>,
    pub simprints: Vec<SimprintQuery>,
    /// An asset that is no match, though it counts in every frequency.
    pub excluded: Option<u64>,
    pub limit: usize,
    pub unit_threshold: f64,
    pub simprint_threshold: f64,
    pub exponent: u32,
    /// Only equal simprints match.
    pub exact: bool,
    pub kernel: Kernel,
}

pub struct SimprintQuery {
    pub type_name: String,
    /// Of each simprint. At least 1.
    pub bytes: usize,
    pub simprints: Vec<u8>,
}

#[derive(Clone, Copy)]
pub(super) struct Ranked {
    pub score: f64,
    pub id: u64,
    /// Its place in the mirror.
    pub slot: usize,
}

/// Leaves the highest scores, in order. Ties go to the lower ID.
pub(super) fn keep_best(ranked: &mut Vec<Ranked>, limit: usize) {
    let order = |a: &Ranked, b: &Ranked| b.score.total_cmp(&a.score).then(a.id.cmp(&b.id));
    if ranked.len() > limit {
        ranked.select_nth_unstable_by(limit, order);
        ranked.truncate(limit);
    }
    ranked.sort_unstable_by(order);
}
