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
    cones.add_blocks(&shapes.as_flattened().concat(), Side::Primal);
    let pair = [(); 2].map(|()| {
        let mut t: Vec<f64> = cones.coords.clone().map(|_| random.f64() + 0.01).collect();
        for cone in &cones.blocks {
            cone.coords().skip(cone.heads()).for_each(|coord| t[coord] -= 0.5);
            while !cone.admits(&t, &mut Vec::new()) {
                t[cone.coord(0)] *= 1.3;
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
    cones.coords.clone().map(|coord| (pace * coord as f64).sin()).collect()
}

fn product(cones: &Cones, a: &[f64], b: &[f64]) -> Vec<f64> {
    let mut result: Vec<f64> = a.iter().zip(b).map(|(a, b)| a * b).collect();
    for cone in &cones.blocks {
        let head = cone.coord(0);
        cone.coords().for_each(|coord| result[coord] = a[head] * b[coord] + b[head] * a[coord]);
        result[head] = cone.coords().map(|coord| a[coord] * b[coord]).sum();
    }
    result
}

/// Every eigenvalue of a vector in scaled space.
fn eigenvalues(cones: &Cones, t: &[f64]) -> Vec<f64> {
    let pairs = cones.blocks.iter().flat_map(|cone| {
        let norm = cone.coords().skip(1).map(|coord| t[coord] * t[coord]).sum::<f64>().sqrt();
        [t[cone.coord(0)] - norm, t[cone.coord(0)] + norm]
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
    assert_close(&mapped(&scaling, Map::Scale, &u), scaling.lambda());
    assert_close(&mapped(&scaling, Map::ScaleDual, &v), scaling.lambda());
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
    scaling.divide_blocks(&image, &mut back);
    assert_close(&back, &a);
    let mut split = Split { diagonal: a.clone(), plus: a.clone(), minus: a.clone() };
    for (index, cone) in cones.blocks.iter().enumerate() {
        for (inverse, from, to) in [(false, &a, &image), (true, &image, &a)] {
            scaling.split(index, inverse, &mut split);
            let times = |vector: &[f64]| cone.coords().map(|coord| vector[coord] * from[coord]).sum::<f64>();
            for coord in cone.coords() {
                let terms = split.plus[coord] * times(&split.plus) - split.minus[coord] * times(&split.minus);
                assert_close(&[split.diagonal[coord] * from[coord] + terms], &[to[coord]]);
            }
        }
    }
}

#[test]
fn the_longest_step_ends_on_the_boundary() {
    let (cones, [u, v]) = interior_pair();
    let mut scaling = Scaling::new(&cones, u.len());
    scaling.update(&u, &v);
    for coord in cones.coords.clone() {
        let mut direction = wave(&cones, 0.7);
        direction[coord] = -1e3;
        let step = scaling.steepness(scaling.lambda(), &direction).recip();
        let least =
            eigenvalues(&cones, &along(scaling.lambda(), step, &direction)).into_iter().fold(1.0, f64::min);
        assert_close(&[least], &[0.0]);
    }
}

#[test]
fn the_targets_solve_their_equations() {
    let (cones, [u, v]) = interior_pair();
    let mut scaling = Scaling::new(&cones, u.len());
    scaling.update(&u, &v);
    let (lambda, a, b, mut target) = (scaling.lambda(), wave(&cones, 1.0), wave(&cones, 2.0), u.clone());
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

/// A piece's algebra on whole vectors, for all the cones' tests.
impl Scaling<'_> {
    pub(super) fn divide_blocks(&self, from: &[f64], to: &mut [f64]) {
        self.each([to], |piece, [to]| piece.divide_blocks(piece.of(from), to));
    }

    pub(super) fn steepness(&self, a: &[f64], b: &[f64]) -> f64 {
        let mut most = 0f64;
        self.fold(
            [],
            |piece, []| piece.steepness(piece.of(a), piece.of(b)),
            |own| most = most.max(own[0]).max(own[1]),
        );
        most
    }

    pub(super) fn is_near_path(&self, step: f64, mu: f64, directions: [&[f64]; 2]) -> bool {
        self.sum([], |piece, []| f64::from(!piece.is_near_path(step, mu, directions.map(|d| piece.of(d)))))
            == 0.0
    }

    pub(super) fn target(&self, mu: f64, weight: f64, affine: [&[f64]; 2], to: &mut [f64]) {
        let aim = Aim { mu, weight, extra_weight: 0.0 };
        self.each([to], |piece, [to]| piece.target(aim, affine.map(|d| piece.of(d)), to));
    }

    pub(super) fn recentre(&self, step: f64, band: Band, directions: [&[f64]; 2], to: &mut [f64]) {
        self.each([to], |piece, [to]| piece.recentre(step, band, directions.map(|d| piece.of(d)), to));
    }
}
