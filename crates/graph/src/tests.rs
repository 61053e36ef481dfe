use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{Graph, near_ones_together};

/// A point is a place on a line.
fn apart(one: &[u8], other: &[u8]) -> f32 {
    let [one, other] = [one, other].map(|point| u16::from_le_bytes([point[0], point[1]]));
    one.abs_diff(other).into()
}

fn add(graph: &mut Graph, count: usize) {
    let nodes = graph.size()..graph.size() + count;
    let points: Vec<_> = nodes.clone().map(|node| (10 * node as u16).to_le_bytes()).collect();
    let nodes: Vec<_> = nodes.zip(points.iter().map(|point| &point[..])).collect();
    let (lower, upper) = nodes.split_at(count / 2);
    graph.add(&[lower, upper], 32, &apart).unwrap();
}

fn line(count: usize) -> Graph {
    let mut graph = Graph::new(2, 4).unwrap();
    add(&mut graph, count);
    graph
}

fn nearest(graph: &Graph, place: u16) -> Vec<(usize, f32)> {
    let mut found = graph.search(&place.to_le_bytes(), 16, &apart, |node| node % 2 == 0).unwrap();
    found.truncate(2);
    found
}

#[test]
fn it_finds_the_wanted_nodes_on_more_threads_than_it_has_seats() {
    let graph = line(500);
    std::thread::scope(|scope| {
        for _ in 0..8 * iscc_kit_work::core_count() {
            scope.spawn(|| {
                (0..300).for_each(|_| assert_eq!(nearest(&graph, 1012), [(102, 8.0), (100, 12.0)]))
            });
        }
    });
}

#[test]
fn its_bytes_are_viewed_if_it_is_complete_and_else_loaded_to_grow() {
    let bytes = line(300).to_bytes().unwrap();
    let viewed = Graph::from_bytes(bytes.clone(), 2, Some(300)).unwrap();
    let mut loaded = Graph::from_bytes(bytes.clone(), 2, Some(400)).unwrap();
    add(&mut loaded, 100);
    assert!(viewed.is_view() && !loaded.is_view());
    assert_eq!(nearest(&viewed, 3502), [(298, 522.0), (296, 542.0)]);
    assert_eq!(nearest(&loaded, 3502), [(350, 2.0), (352, 18.0)]);
    assert!(Graph::from_bytes(bytes, 4, None).is_none());
}

#[test]
fn points_of_alternating_clusters_are_put_cluster_by_cluster() {
    let points: Vec<_> =
        (0..2400u16).map(|place| (place % 6 * 10_000 + place / 6).to_le_bytes()).collect();
    let mut order =
        near_ones_together(&points.iter().map(|point| &point[..]).collect::<Vec<_>>(), 2, &apart);
    assert_eq!(order.chunk_by(|a, b| a % 6 == b % 6).count(), 6);
    order.sort_unstable();
    assert!(order.into_iter().eq(0..2400));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(24138), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn changed_bytes_are_refused_or_safe_to_use(
        changes in prop::collection::vec((any::<prop::sample::Index>(), prop_oneof![0..24u8, any::<u8>()]), 1..4),
        is_final: bool,
    ) {
        let mut bytes = line(15).to_bytes().unwrap();
        for (place, byte) in changes {
            *place.get_mut(&mut bytes) = byte;
        }
        prop_assert!(Graph::from_bytes(bytes[..bytes.len() - 1].to_vec(), 2, None).is_none());
        if let Some(mut graph) = Graph::from_bytes(bytes, 2, is_final.then_some(15)) {
            if !is_final {
                add(&mut graph, 10);
            }
            prop_assert!(nearest(&graph, 70).iter().all(|&(node, _)| node < graph.size()));
        }
    }
}
