use super::*;
use crate::linalg::simd::dot;

/// Cones of every layout, and a pair inside them.
fn interior_pair() -> (Cones, [Vec<f64>; 2]) {
    let mut random = fastrand::Rng::with_seed(3);
    let mut cones = Cones::starting_at(0);
    cones.add_orthant(11);
    let shapes = [ConeKind::Lorentz, ConeKind::Rotated].map(|kind| {
        [vec![Cone { kind, size: 3 }; 9], vec![Cone { kind, size: 5 }; 8], vec![Cone { kind, size: 40 }]]
    });
    cones.add_lorentz(&shapes.as_flattened().concat());
    let pair = [(); 2].map(|()| {
        let mut t: Vec<f64> = cones.nodes.clone().map(|_| random.f64() + 0.01).collect();
        for cone in &cones.lorentz {
            cone.nodes().skip(cone.heads()).for_each(|node| t[node] -= 0.5);
            while !cone.contains(&t) {
                t[cone.node(0)] *= 1.3;
            }
        }
        t
    });
    (cones, pair)
}

fn assert_close(a: &[f64], b: &[f64]) {
    a.iter().zip(b).for_each(|(a, b)| assert!((a - b).abs() < 1e-9 * (1.0 + b.abs()), "{a} is not {b}"));
}

fn mapped(scaling: &Scaling, map: Map, from: &[f64]) -> Vec<f64> {
    let mut to = vec![0.0; from.len()];
    scaling.apply(map, from, &mut to);
    to
}

fn wave(cones: &Cones, pace: f64) -> Vec<f64> {
    cones.nodes.clone().map(|node| (pace * node as f64).sin()).collect()
}

fn product(cones: &Cones, a: &[f64], b: &[f64]) -> Vec<f64> {
    let mut result: Vec<f64> = a.iter().zip(b).map(|(a, b)| a * b).collect();
    for cone in &cones.lorentz {
        let head = cone.node(0);
        cone.nodes().for_each(|node| result[node] = a[head] * b[node] + b[head] * a[node]);
        result[head] = cone.nodes().map(|node| a[node] * b[node]).sum();
    }
    result
}

/// Every eigenvalue of a vector in scaled space.
fn eigenvalues(cones: &Cones, t: &[f64]) -> Vec<f64> {
    let pairs = cones.lorentz.iter().flat_map(|cone| {
        let norm = cone.nodes().skip(1).map(|node| t[node] * t[node]).sum::<f64>().sqrt();
        [t[cone.node(0)] - norm, t[cone.node(0)] + norm]
    });
    t[cones.orthants[0].clone()].iter().copied().chain(pairs).collect()
}

fn along(from: &[f64], step: f64, direction: &[f64]) -> Vec<f64> {
    from.iter().zip(direction).map(|(from, direction)| from + step * direction).collect()
}

#[test]
fn the_scaling_takes_both_points_to_lambda() {
    let (cones, [u, v]) = interior_pair();
    let mut scaling = Scaling::new(&cones, u.len());
    assert!(scaling.update(&u, &v));
    assert_close(&mapped(&scaling, Map::Scale, &u), &scaling.lambda);
    assert_close(&mapped(&scaling, Map::ScaleDual, &v), &scaling.lambda);
    let (a, b) = (wave(&cones, 1.0), wave(&cones, 2.0));
    assert_close(&mapped(&scaling, Map::ScaleDual, &mapped(&scaling, Map::UnscaleDual, &a)), &a);
    let scaled = mapped(&scaling, Map::Scale, &a);
    assert_close(&[dot(&scaled, &b)], &[dot(&a, &mapped(&scaling, Map::UnscaleDual, &b))]);
    assert!(!scaling.update(&u, &a));
}

#[test]
fn the_split_and_the_inverse_agree_with_the_scaling() {
    let (cones, [u, v]) = interior_pair();
    let mut scaling = Scaling::new(&cones, u.len());
    scaling.update(&u, &v);
    let a = wave(&cones, 1.0);
    let image = mapped(&scaling, Map::UnscaleDual, &mapped(&scaling, Map::Scale, &a));
    let mut back = a.clone();
    back[cones.orthants[0].end..].fill(0.0);
    scaling.divide_lorentz(&image, &mut back);
    assert_close(&back, &a);
    let mut split = Split { diagonal: a.clone(), plus: a.clone(), minus: a.clone() };
    for (index, cone) in cones.lorentz.iter().enumerate() {
        for (inverse, from, to) in [(false, &a, &image), (true, &image, &a)] {
            scaling.split(index, inverse, &mut split);
            let times = |vector: &[f64]| cone.nodes().map(|node| vector[node] * from[node]).sum::<f64>();
            for node in cone.nodes() {
                let terms = split.plus[node] * times(&split.plus) - split.minus[node] * times(&split.minus);
                assert_close(&[split.diagonal[node] * from[node] + terms], &[to[node]]);
            }
        }
    }
}

#[test]
fn the_longest_step_ends_on_the_boundary() {
    let (cones, [u, v]) = interior_pair();
    let mut scaling = Scaling::new(&cones, u.len());
    scaling.update(&u, &v);
    for node in cones.nodes.clone() {
        let mut direction = wave(&cones, 0.7);
        direction[node] = -1e3;
        let step = scaling.steepness(&scaling.lambda, &direction).recip();
        let least =
            eigenvalues(&cones, &along(&scaling.lambda, step, &direction)).into_iter().fold(1.0, f64::min);
        assert_close(&[least], &[0.0]);
    }
}

#[test]
fn the_targets_solve_their_equations() {
    let (cones, [u, v]) = interior_pair();
    let mut scaling = Scaling::new(&cones, u.len());
    scaling.update(&u, &v);
    let (lambda, a, b, mut target) = (&scaling.lambda, wave(&cones, 1.0), wave(&cones, 2.0), u.clone());
    scaling.target(0.3, 0.5, [&a, &b], &mut target);
    let sum = along(&product(&cones, lambda, &along(lambda, 1.0, &target)), 0.5, &product(&cones, &a, &b));
    eigenvalues(&cones, &sum).into_iter().for_each(|value| assert_close(&[value], &[0.3]));

    let band = Band { low: 0.2, high: 2.0 };
    scaling.recentre(0.4, band, [&a, &b], &mut target);
    let before = product(&cones, &along(lambda, 0.4, &a), &along(lambda, 0.4, &b));
    let after = along(&before, 1.0, &product(&cones, lambda, &target));
    let expected: Vec<f64> =
        eigenvalues(&cones, &before).iter().map(|&value| value + band.correction(value)).collect();
    assert_close(&eigenvalues(&cones, &after), &expected);
}
