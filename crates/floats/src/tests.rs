use iscc_kit_work::CpuLevel;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::space::floats_of;
use crate::{Dtype, Kernel, Metric, Query, Space, scan};

fn bytes_of(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn naive_distance(metric: Metric, one: &[u8], other: &[u8]) -> f64 {
    let sum = |term: fn(f64, f64) -> f64| -> f64 {
        floats_of(one).zip(floats_of(other)).map(|(a, b)| term(a.into(), b.into())).sum()
    };
    match (metric, sum(|a, _| a * a), sum(|_, b| b * b)) {
        (Metric::L2sq, ..) => sum(|a, b| (a - b) * (a - b)),
        (Metric::Ip, ..) => 1.0 - sum(|a, b| a * b),
        (Metric::Cos, 0.0, 0.0) => 0.0,
        (Metric::Cos, 0.0, _) | (Metric::Cos, _, 0.0) => 1.0,
        (Metric::Cos, ours, theirs) => 1.0 - sum(|a, b| a * b) / ours.sqrt() / theirs.sqrt(),
    }
}

/// Vectors of any size, near each other far from zero, with repeats and zeros among them.
fn spaces_with_vectors() -> impl Strategy<Value = (Space, Vec<Vec<u8>>)> {
    let metric = prop::sample::select(&[Metric::Cos, Metric::Ip, Metric::L2sq][..]);
    let dtype = prop::sample::select(&[Dtype::F32, Dtype::F16, Dtype::I8][..]);
    let size = prop::sample::select(&[1.0f32, 1.0, 1e-3, 1e9, 1e-25, 1e-42][..]);
    let offset = prop::sample::select(&[0.0f32, 0.0, 1e4][..]);
    (1..100usize, metric, dtype, size, offset).prop_flat_map(
        |(dimensions, metric, dtype, size, offset)| {
            let value = (-1.0..1.0f32).prop_map(move |value| (value + offset) * size);
            let vector = prop_oneof![
                20 => prop::collection::vec(value, dimensions),
                1 => Just(vec![0.0; dimensions]),
                2 => Just(vec![1.0; dimensions]),
            ];
            let vectors = prop::collection::vec(vector.prop_map(|values| bytes_of(&values)), 1..70);
            (Just(Space { dimensions, metric, dtype }), vectors)
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(24138), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_row_keeps_its_vector_as_well_as_its_type_can((space, vectors) in spaces_with_vectors()) {
        let share = [0.0, 1.0 / 2048.0, 1.0 / 253.0][space.dtype as usize];
        for vector in &vectors {
            prop_assert_eq!(space.flaw_of(vector), None);
            let stored = space.decode(&space.encode(vector));
            let greatest = floats_of(vector).fold(0.0, |most, value| value.abs().max(most));
            prop_assert_eq!(stored.len(), vector.len());
            for (given, kept) in floats_of(vector).zip(floats_of(&stored)) {
                prop_assert!((given - kept).abs() <= share * greatest.max(1e-35), "{given} became {kept}");
            }
        }
    }

    #[test]
    fn a_distance_is_that_of_the_stored_vector((space, vectors) in spaces_with_vectors()) {
        let query = Query::new(space, &vectors[0]);
        for row in vectors.iter().map(|vector| space.encode(vector)) {
            let stored = space.decode(&row);
            let expected = naive_distance(space.metric, &vectors[0], &stored);
            let lengths = [&vectors[0], &stored].map(|one| naive_distance(Metric::L2sq, one, &vec![0; one.len()]));
            let size = if space.metric == Metric::Cos { 1.0 } else { 1.0 + lengths[0] + lengths[1] };
            prop_assert!((query.distance(&row) - expected).abs() <= 1e-13 * size);
            if space.metric != Metric::Ip {
                prop_assert_eq!(Query::new(space, &stored).distance(&row), 0.0);
            }
        }
    }

    #[test]
    fn every_kernel_offers_every_row_within_the_limit((space, vectors) in spaces_with_vectors(), count in 1..70usize) {
        let rows: Vec<u64> = vectors.iter().flat_map(|vector| space.encode(vector)).collect();
        let queries: Vec<_> = vectors.iter().take(count).map(|vector| Query::new(space, vector)).collect();
        let distances: Vec<Vec<f64>> = queries
            .iter()
            .map(|query| rows.chunks(space.row_words()).map(|row| query.distance(row)).collect())
            .collect();
        // Each limit is the distance of a row, which is where rounding would lose one.
        let limits: Vec<f64> = distances.iter().enumerate().map(|(number, all)| all[(7 * number + 1) % all.len()]).collect();
        for level in CpuLevel::supported() {
            let mut offered = vec![vec![f64::NAN; vectors.len()]; queries.len()];
            scan(Kernel::within(level), &queries.iter().collect::<Vec<_>>(), &limits, &rows, &mut |query, row, distance| {
                assert!(std::mem::replace(&mut offered[query][row], distance).is_nan());
                limits[query]
            });
            for ((offered, distances), limit) in offered.iter().zip(&distances).zip(&limits) {
                for (offered, distance) in offered.iter().zip(distances) {
                    prop_assert!(offered == distance || offered.is_nan() && distance > limit, "{level:?}");
                }
            }
        }
    }
}

fn wavy(number: usize) -> Vec<u8> {
    bytes_of(&(0..83).map(|place| ((number * 83 + place) as f32).powi(2).sin()).collect::<Vec<_>>())
}

fn all_spaces_and_kernels() -> impl Iterator<Item = (Space, Kernel)> {
    let spaces = [Metric::Cos, Metric::Ip, Metric::L2sq].into_iter().flat_map(|metric| {
        [Dtype::F32, Dtype::F16, Dtype::I8].map(|dtype| Space { dimensions: 83, metric, dtype })
    });
    spaces.flat_map(|space| {
        CpuLevel::supported().into_iter().map(move |level| (space, Kernel::within(level)))
    })
}

#[test]
fn an_estimate_is_the_distance_but_for_a_constant() {
    for (space, kernel) in all_spaces_and_kernels() {
        let [one, other] = [1, 2].map(|number| space.encode(&wavy(number)));
        let query = Query::new(space, &space.decode(&one));
        let constant = if space.metric == Metric::L2sq { 0.0 } else { 1.0 };
        let length = if space.metric == Metric::Cos { query.squared_length.sqrt() } else { 1.0 };
        let estimates = [
            f64::from(space.estimate(kernel, &one, &other)),
            f64::from(query.estimate(kernel, &other)) / length,
        ];
        for estimate in estimates {
            assert!(
                (constant + estimate - query.distance(&other)).abs() < 1e-3,
                "{space:?} {kernel:?}"
            );
        }
    }
}

#[test]
fn a_scan_spares_the_rows_that_are_far() {
    for ((space, kernel), count) in
        all_spaces_and_kernels().flat_map(|pair| [(pair, 1), (pair, 40)])
    {
        let rows: Vec<u64> = (0..40).flat_map(|number| space.encode(&wavy(number))).collect();
        let queries: Vec<_> = (0..count).map(|number| Query::new(space, &wavy(number))).collect();
        let limits: Vec<_> = queries
            .iter()
            .zip(rows.chunks(space.row_words()))
            .map(|(query, row)| query.distance(row))
            .collect();
        let mut offered = Vec::new();
        scan(kernel, &queries.iter().collect::<Vec<_>>(), &limits, &rows, &mut |query, row, _| {
            offered.push((query, row));
            limits[query]
        });
        assert_eq!(offered, (0..count).map(|number| (number, number)).collect::<Vec<_>>());
    }
}
