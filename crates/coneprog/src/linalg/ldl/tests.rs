use super::*;
use crate::linalg::lists::Lists;
use crate::runtime::{Settings, TIMES_SHARED};

/// A random quasi-definite matrix, dense, and the same assembled through its slots.
fn assembled(seed: u64, size: usize, cliques: usize, widest: usize) -> (Vec<Vec<f64>>, Ldl) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut pattern = Pattern { edges: Lists::with_capacity(0, 0), cliques: Lists::with_capacity(0, 0) };
    for vertex in 0..size as u32 {
        pattern.edges.push((vertex + 1..size as u32).filter(|_| random.usize(..size) == 0));
    }
    for _ in 0..cliques {
        let (count, start) = (random.usize(1..=widest), random.usize(..size));
        let mut members: Vec<u32> =
            (0..count).map(|_| ((start + random.usize(..3 * widest)) % size) as u32).collect();
        members.sort_unstable();
        members.dedup();
        pattern.cliques.push(members);
    }
    let (mut factor, slots) = Ldl::analyse(&pattern, &Budget::start(&Settings::default()), 0.0).unwrap();
    let edges =
        pattern.edges.iter().enumerate().flat_map(|(a, later)| later.iter().map(move |&b| (a as u32, b)));
    let triangles = pattern.cliques.iter().flat_map(|members| {
        (0..members.len()).flat_map(move |a| members[a..].iter().map(move |&b| (members[a], b)))
    });
    let mut dense = vec![vec![0.0; size]; size];
    for ((a, b), &slot) in edges.zip(&slots.edges).chain(triangles.zip(&slots.cliques)) {
        let value = if a == b { 0.0 } else { random.f64() - 0.5 };
        factor.values[slot as usize] += value;
        dense[a as usize][b as usize] += value;
        dense[b as usize][a as usize] += value;
    }
    for (vertex, row) in dense.iter_mut().enumerate() {
        let sign = if random.bool() { 1.0 } else { -1.0 };
        row[vertex] = sign * (1.0 + row.iter().map(|value| value.abs()).sum::<f64>());
        factor.values[slots.diagonal[vertex] as usize] += row[vertex];
        let place = factor.position()[vertex] as usize;
        factor.shifts[place] = sign * 1e-20;
    }
    factor.collect();
    (dense, factor)
}

#[test]
fn solves_match_the_dense_matrix() {
    let shapes =
        [(1, 1, 1), (9, 4, 3), (60, 40, 4), (300, 200, 9), (500, 40, 60), (40, 90, 30), (1100, 14, 500)];
    for (seed, (size, cliques, widest)) in shapes.into_iter().enumerate() {
        let (dense, mut factor) = assembled(seed as u64, size, cliques, widest);
        factor.factor(1e-16, &Budget::start(&Settings::default())).unwrap();
        let expected: Vec<f64> = (0..size).map(|vertex| (vertex as f64).sin()).collect();
        let mut x = vec![[0.0; 2]; factor.padded_size()];
        for (row, &place) in dense.iter().zip(factor.position()) {
            let rhs: f64 = row.iter().zip(&expected).map(|(a, b)| a * b).sum();
            x[place as usize] = [rhs, -2.0 * rhs];
        }
        factor.forward(&mut x);
        x.iter_mut().zip(&factor.pivots).for_each(|(x, pivot)| *x = x.map(|value| value / pivot));
        factor.backward(&mut x);
        for (expected, &place) in expected.iter().zip(factor.position()) {
            let [first, second] = x[place as usize];
            assert!(
                (first - expected).abs() < 1e-10 && (second + 2.0 * expected).abs() < 1e-10,
                "size {size}"
            );
        }
    }
}

#[test]
fn the_factor_does_not_depend_on_the_threads() {
    let factors = [1, 4].map(|threads| {
        let (_, mut factor) = assembled(7, 1100, 14, 500);
        TIMES_SHARED.set(0);
        factor
            .factor(1e-16, &Budget::start(&Settings { threads: Some(threads), ..Settings::default() }))
            .unwrap();
        assert_eq!(TIMES_SHARED.take() > 0, threads > 1);
        factor.values
    });
    assert!(factors[0] == factors[1]);
}

#[test]
fn an_analysis_ends_with_its_budget() {
    let mut edges = Lists::with_capacity(0, 0);
    (0..100).for_each(|vertex| edges.push((vertex < 99).then_some(vertex + 1)));
    let pattern = Pattern { edges, cliques: Lists::with_capacity(0, 0) };
    let settings = Settings { max_time: 0.0, ..Settings::default() };
    let analysed = Ldl::analyse(&pattern, &Budget::start(&settings), 0.0);
    assert!(matches!(analysed, Err(Halt::Interrupted(Unfinished::TimeLimit))));
}
