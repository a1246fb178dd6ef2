use super::projection::{self, Point};
use super::wide::{Wide, exp, ln};
use crate::cones::{Band, Cone, ConeKind, Cones, Map, Placed, Scaling, Side};
use crate::linalg::dense::Lu;
use crate::linalg::simd::{dot, norm};
use fastrand::Rng;
use std::array::from_fn;

const KINDS: [ConeKind; 6] = [
    ConeKind::Exponential,
    ConeKind::Power(0.5),
    ConeKind::Power(0.3),
    ConeKind::Power(0.85),
    ConeKind::Power(0.01),
    ConeKind::Power(0.999),
];

#[track_caller]
fn assert_close(a: &[f64], b: &[f64], tolerance: f64) {
    let error: Vec<f64> = a.iter().zip(b).map(|(a, b)| a - b).collect();
    assert!(norm(&error) <= tolerance * norm(b), "{a:?} is not {b:?}");
}

fn along(from: Point, step: f64, direction: Point) -> Point {
    from_fn(|i| from[i] + step * direction[i])
}

fn times(point: Point, factor: f64) -> Point {
    point.map(|entry| factor * entry)
}

fn any_point(random: &mut Rng) -> Point {
    from_fn(|_| 2.0 * random.f64() - 1.0)
}

/// −F′(x), from the barrier as the papers write it.
fn gradient(kind: ConeKind, [r, s, t]: Point) -> Point {
    if let ConeKind::Power(alpha) = kind {
        let square = r.powf(2.0 * alpha) * s.powf(2.0 - 2.0 * alpha);
        let (psi, beta) = (square - t * t, 1.0 - alpha);
        return [
            (2.0 * alpha * square / psi + beta) / r,
            (2.0 * beta * square / psi + alpha) / s,
            -2.0 * t / psi,
        ];
    }
    let psi = s * (t / s).ln() - r;
    [-1.0 / psi, ((t / s).ln() - 1.0) / psi + 1.0 / s, (s / psi + 1.0) / t]
}

/// A function's derivative along a direction, by central differences.
fn derivative(function: impl Fn(Point) -> Point, x: Point, direction: Point) -> Point {
    let step = 1e-4 / norm(&direction);
    times(along(function(along(x, step, direction)), -1.0, function(along(x, -step, direction))), 0.5 / step)
}

fn hessian_times(kind: ConeKind, x: Point, direction: Point) -> Point {
    derivative(|x| times(gradient(kind, x), -1.0), x, direction)
}

fn hessian_solve(kind: ConeKind, x: Point, mut rhs: Point) -> Point {
    let mut lu = Lu::new(3);
    for (j, column) in lu.matrix.chunks_exact_mut(3).enumerate() {
        column.copy_from_slice(&hessian_times(kind, x, from_fn(|i| f64::from(i == j))));
    }
    lu.factor();
    lu.solve(&mut rhs);
    rhs
}

/// A point of the boundary, and the dual cone's that is orthogonal to it.
fn complementary(kind: ConeKind, spread: f64, random: &mut Rng) -> [Point; 2] {
    let rho = spread * (2.0 * random.f64() - 1.0);
    let ConeKind::Power(alpha) = kind else {
        return [[rho, 1.0, rho.exp()], [-1.0, rho - 1.0, (-rho).exp()]];
    };
    let t = (alpha * rho).exp() * if random.bool() { 1.0 } else { -1.0 };
    [[rho.exp(), 1.0, t], [alpha / rho.exp(), 1.0 - alpha, -1.0 / t]]
}

fn centre(kind: ConeKind) -> Point {
    let mut e = [0.0; 3];
    kind.geometry().centre(3, &mut |entry, value| e[entry] = value);
    e
}

/// Cones of every kind on both sides, in full runs and short ones, each with a point x and a shadow x̃.
struct Sample {
    cones: Cones,
    points: Vec<[Point; 2]>,
}

impl Sample {
    /// Both points are about `depth` inside the cone, near the same point of its boundary.
    fn new(depth: f64, is_central: bool) -> Self {
        let (random, mut cones) = (&mut Rng::with_seed(5), Cones::starting_at(0));
        let kinds = KINDS.repeat(4).into_iter().chain([ConeKind::Exponential; 9]);
        let shapes: Vec<Cone> = kinds.map(|kind| Cone { kind, size: 3 }).collect();
        cones.add_blocks(&shapes, Side::Primal);
        cones.add_blocks(&shapes, Side::Dual);
        let points = cones.blocks.iter().map(|cone| {
            let edge = complementary(cone.kind, 1.0, random)[0];
            let [x, other] =
                [(); 2].map(|()| along(edge, depth * (0.2 + 2.0 * random.f64()), centre(cone.kind)));
            [x, times(if is_central { x } else { other }, 0.5 + random.f64())]
        });
        Self { points: points.collect(), cones }
    }

    fn each(&self) -> impl Iterator<Item = (&Placed, Point, Point)> {
        self.cones.blocks.iter().zip(&self.points).map(|(cone, &[x, shadow])| (cone, x, shadow))
    }

    /// The vectors for u and v that hold these parts for x and z.
    fn pair(&self, mut parts: impl FnMut(ConeKind, Point, Point) -> [Point; 2]) -> [Vec<f64>; 2] {
        let mut pair = [(); 2].map(|()| vec![0.0; self.cones.coords.end]);
        for (cone, x, shadow) in self.each() {
            for (vector, part) in pair.iter_mut().zip(sided(cone, parts(cone.kind, x, shadow))) {
                cone.coords().zip(part).for_each(|(coord, entry)| vector[coord] = entry);
            }
        }
        pair
    }

    fn scaling(&self) -> (Scaling<'_>, [Vec<f64>; 2]) {
        let [u, v] = self.pair(|kind, x, shadow| [x, gradient(kind, shadow)]);
        let mut scaling = Scaling::new(&self.cones, u.len());
        assert!(scaling.update(&u, &v));
        (scaling, [u, v])
    }
}

fn sided<T>(cone: &Placed, [first, second]: [T; 2]) -> [T; 2] {
    if cone.side == Side::Primal { [first, second] } else { [second, first] }
}

fn part(cone: &Placed, vector: &[f64]) -> Point {
    from_fn(|entry| vector[cone.coord(entry)])
}

fn mapped(scaling: &Scaling, map: Map, from: &[f64]) -> Vec<f64> {
    let mut to = vec![0.0; from.len()];
    scaling.apply(map, from, &mut to);
    to
}

fn scaled(scaling: &Scaling, [du, dv]: &[Vec<f64>; 2]) -> [Vec<f64>; 2] {
    [mapped(scaling, Map::Scale, du), mapped(scaling, Map::ScaleDual, dv)]
}

#[test]
fn the_logarithm_and_the_exponential_are_right_to_the_last_digits() {
    let mut random = Rng::with_seed(1);
    for size in [1e-9, 0.5, 3.0, 700.0].repeat(500) {
        let x = size * (2.0 * random.f64() - 1.0);
        assert_close(&[exp(Wide::splat(x)).0[0]], &[x.exp()], 3.0 * f64::EPSILON);
        assert_close(&[ln(Wide::splat(x.exp())).0[0]], &[x.exp().ln()], 3.0 * f64::EPSILON);
    }
}

#[test]
fn the_centre_is_its_own_shadow() {
    KINDS.into_iter().for_each(|kind| assert_close(&gradient(kind, centre(kind)), &centre(kind), 1e-15));
}

#[test]
fn the_scaling_meets_both_secant_equations() {
    for depth in [100.0, 1.0, 1e-2, 1e-7] {
        let sample = Sample::new(depth, false);
        let (scaling, pair) = sample.scaling();
        scaled(&scaling, &pair)
            .iter()
            .for_each(|image| assert_close(image, scaling.lambda(), 1e-13 / depth.min(1.0)));
        assert_close(&mapped(&scaling, Map::UnscaleDual, scaling.lambda()), &pair[1], 1e-15);
        let [a, b] = scaled(&scaling, &sample.pair(|kind, x, shadow| [shadow, gradient(kind, x)]));
        sample.each().for_each(|(cone, ..)| assert_close(&part(cone, &a), &part(cone, &b), 1e-3));
    }
}

#[test]
fn on_the_central_path_the_scaling_is_the_hessian() {
    let (sample, random) = (Sample::new(1.0, true), &mut Rng::with_seed(2));
    let directions = sample.pair(|kind, x, shadow| {
        let (mu, dx) = (x[1] / shadow[1], any_point(random));
        [dx, times(hessian_times(kind, x, dx), mu)]
    });
    let [a, b] = scaled(&sample.scaling().0, &directions);
    assert_close(&a, &b, 1e-6);
}

#[test]
fn the_roots_and_the_inverse_agree_with_the_scaling() {
    let (sample, random) = (Sample::new(0.1, false), &mut Rng::with_seed(2));
    let (scaling, [from, mut back]) = (sample.scaling().0, sample.pair(|_, _, _| [any_point(random); 2]));
    let image = mapped(&scaling, Map::UnscaleDual, &mapped(&scaling, Map::Scale, &from));
    scaling.divide_blocks(&image, &mut back);
    assert_close(&back, &from, 1e-11);
    for (inverse, from, to) in [(false, &from, &image), (true, &image, &from)] {
        for (cone, ..) in sample.each() {
            let roots = scaling.roots(inverse).iter().map(|root| part(cone, root));
            let sum = roots.fold([0.0; 3], |sum, root| along(sum, dot(&root, &part(cone, from)), root));
            assert_close(&sum, &part(cone, to), 1e-10);
        }
    }
}

#[test]
fn the_target_holds_the_third_derivative() {
    let (sample, random) = (Sample::new(1.0, false), &mut Rng::with_seed(3));
    let (scaling, [mut target, _]) = sample.scaling();
    let affine = sample.pair(|_, _, _| [any_point(random), any_point(random)]);
    let [a, b] = scaled(&scaling, &affine);
    scaling.target(0.3, 0.5, [&a, &b], &mut target);
    let expected = sample.each().map(|(cone, x, shadow)| {
        let [dx, dz] = sided(cone, affine.each_ref().map(|vector| part(cone, vector)));
        let third = derivative(|at| hessian_times(cone.kind, at, dx), x, hessian_solve(cone.kind, x, dz));
        along(along(times(gradient(cone.kind, shadow), -1.0), 0.3, gradient(cone.kind, x)), 0.25, third)
    });
    let mut expected = expected.map(|dz| [[0.0; 3], dz]);
    let [a, b] = scaled(&scaling, &sample.pair(|_, _, _| expected.next().unwrap()));
    assert_close(&target, &a.iter().zip(b).map(|(a, b)| a + b).collect::<Vec<_>>(), 1e-5);
}

#[test]
fn recentring_moves_a_central_product_into_the_band() {
    let sample = Sample::new(0.1, true);
    let (scaling, [mut target, _]) = sample.scaling();
    let (band, lambda) = (Band { low: 1.8, high: 2.7 }, scaling.lambda());
    scaling.recentre(0.5, band, [lambda, lambda], &mut target);
    for (cone, x, shadow) in sample.each() {
        let mu = x[1] / shadow[1];
        let expected = times(part(cone, lambda), band.correction(1.5 * 1.5 * mu) / mu);
        assert_close(&along(part(cone, &target), 1.0, [1.0; 3]), &along(expected, 1.0, [1.0; 3]), 1e-9);
    }
}

#[test]
fn the_longest_step_ends_just_inside_the_boundary() {
    let (sample, random) = (Sample::new(0.3, false), &mut Rng::with_seed(4));
    let (scaling, pair) = sample.scaling();
    for size in [1.0, 30.0, 1e6].repeat(30) {
        let directions =
            sample.pair(|_, _, _| [(); 2].map(|()| times(any_point(random), size * random.f64().powi(9))));
        let [a, b] = scaled(&scaling, &directions);
        let is_inside = |step: f64| {
            sample.each().all(|(cone, ..)| {
                let [x, z] =
                    sided(cone, from_fn(|k| along(part(cone, &pair[k]), step, part(cone, &directions[k]))));
                cone.kind.geometry().distance(Side::Primal, &x)
                    + cone.kind.geometry().distance(Side::Dual, &z)
                    == 0.0
            })
        };
        let step = scaling.steepness(&a, &b).recip();
        assert!(is_inside(step.min(1.0)));
        assert!(step.is_infinite() || !is_inside(1.011 * step));
    }
    assert_eq!(scaling.steepness(scaling.lambda(), scaling.lambda()), 0.0);
}

#[test]
fn a_pair_outside_or_far_from_the_path_is_told() {
    let sample = Sample::new(1.0, true);
    let (mut scaling, [u, v]) = sample.scaling();
    let still = vec![0.0; u.len()];
    assert!(scaling.is_near_path(1.0, 1.0, [&still, &still]));
    assert!(!scaling.is_near_path(1.0, 1e4, [&still, &still]));
    for (cone, ..) in sample.each() {
        let mut outside = u.clone();
        cone.coords().for_each(|coord| outside[coord] = -u[coord]);
        assert!(
            !scaling.update(&outside, &v)
                && !scaling.update(&v.iter().map(|v| v * f64::NAN).collect::<Vec<_>>(), &v)
        );
    }
}

fn parts(kind: ConeKind, point: Point) -> projection::Parts {
    if let ConeKind::Power(alpha) = kind {
        projection::power(alpha, point)
    } else {
        projection::exponential(point)
    }
}

#[test]
fn a_projection_finds_a_planted_pair_of_any_size() {
    let random = &mut Rng::with_seed(6);
    for (kind, spread) in KINDS
        .into_iter()
        .flat_map(|kind| [1.0, 10.0, 300.0].repeat(300).into_iter().map(move |spread| (kind, spread)))
    {
        let size = 10f64.powi(random.i32(-250..250));
        let [x, z] = complementary(kind, spread, random).map(|ray| {
            times(
                times(ray, norm(&ray).recip()),
                size * if random.bool() { 1.0 } else { 1e-12f64.powf(random.f64()) },
            )
        });
        let (point, geometry) = (along(x, -1.0, z), kind.geometry());
        let (found, scale) = (parts(kind, point), norm(&point));
        for error in [
            norm(&along(found.cone, -1.0, x)),
            norm(&along(found.polar, 1.0, z)),
            geometry.distance(Side::Primal, &point) - norm(&z),
            geometry.distance(Side::Dual, &times(point, -1.0)) - norm(&x),
        ] {
            assert!(error.abs() <= 1e-12 * scale, "{kind:?} is off by {:e} at {point:?}", error / scale);
        }
    }
}

#[test]
fn distances_at_the_flat_parts_and_the_ends_of_the_range() {
    let distance = |kind: ConeKind, point: Point| kind.geometry().distance(Side::Primal, &point);
    for (kind, point, expected) in [
        (KINDS[0], [-1.0, 0.0, 2.0], 0.0),
        (KINDS[0], [-1000.0, 1.0, 0.0], 0.0),
        (KINDS[0], [-1.0, 1e-320, -3.0], 3.0),
        (KINDS[0], [-1.0, -3.0, -4.0], 5.0),
        (KINDS[0], [1e-9, -2.0, 7.0], 2.0),
        (KINDS[0], [-30.0, 1.0, 0.0], (-30f64).exp()),
        (KINDS[0], [3e300, 0.0, -4e300], 5e300),
        (KINDS[1], [0.0, 5.0, 0.0], 0.0),
        (KINDS[1], [-3.0, -4.0, 0.0], 5.0),
        (KINDS[1], [0.0, 1.0, 1e-9], 1e-18),
        (KINDS[5], [1.0, -1e-9, 0.1], 1e-9),
    ] {
        assert_close(&[distance(kind, point)], &[expected], 1e-9);
    }
    let values = [0.0, 5e-324, 1e-200, 1e-9, 1.0, 1e9, 1e200, 1e307].map(|value| [value, -value]);
    let values = values.as_flattened();
    for (kind, index) in KINDS.into_iter().flat_map(|kind| (0..16 * 16 * 16).map(move |index| (kind, index)))
    {
        let point: Point = from_fn(|entry| values[index >> (4 * entry) & 15]);
        let found = parts(kind, point);
        let error = norm(&along(along(found.cone, 1.0, found.polar), -1.0, point));
        assert!(
            error <= 1e-12 * norm(&point) + f64::MIN_POSITIVE,
            "{kind:?} is off by {error:e} at {point:?}"
        );
    }
    assert!(KINDS.into_iter().all(|kind| distance(kind, [1.0, f64::NAN, 1.0]).is_nan()));
}

#[test]
fn a_soft_pair_has_the_derivative_of_the_projection() {
    let random = &mut Rng::with_seed(7);
    for kind in KINDS[..4].repeat(20) {
        let mut cones = Cones::starting_at(0);
        cones.add_blocks(&[Cone { kind, size: 3 }], Side::Primal);
        let [x, z] = complementary(kind, 2.0, random);
        let (point, direction, mut scaling) =
            (along(x, -0.2 - random.f64(), z), any_point(random), Scaling::new(&cones, 3));
        let (mut u, mut v) = ([0.0; 3], [0.0; 3]);
        assert!(kind.geometry().decompose(&point, 1e-9, [&mut u, &mut v]) && scaling.update(&u, &v));
        // (I + Θ)⁻¹ is that derivative.
        let mut lu = Lu::new(3);
        for (j, column) in lu.matrix.chunks_exact_mut(3).enumerate() {
            let unit: Point = from_fn(|i| f64::from(i == j));
            column.copy_from_slice(&mapped(&scaling, Map::UnscaleDual, &mapped(&scaling, Map::Scale, &unit)));
            column[j] += 1.0;
        }
        lu.factor();
        let mut found = direction;
        lu.solve(&mut found);
        assert_close(&found, &derivative(|at| parts(kind, at).cone, point, direction), 1e-2);
    }
}

#[test]
fn tied_units_keep_a_power_cone_and_are_the_nearest_that_do() {
    let (given, weights) = ([3.0, -20.0, 7.0], [1.0, 0.5, 4.0]);
    let mut tied = given;
    ConeKind::Power(0.3).geometry().tie(&mut tied, &weights);
    assert_close(&[0.3 * tied[0] + 0.7 * tied[1]], &[tied[2]], 1e-14);
    let pull: Point = from_fn(|i| weights[i] * (given[i] - tied[i]));
    assert_close(&pull, &times([0.3, 0.7, -1.0], -pull[2]), 1e-14);
}
