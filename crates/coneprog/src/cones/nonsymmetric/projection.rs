//! Moreau's decomposition of a point: its projections on a cone and on the polar cone, which sum to it.
//!
//! Each comes down to one equation in one unknown (Friberg, Optim. Methods Softw. 38, 2023; Hien, Math. Methods
//! Oper. Res. 82, 2015). Both parts are computed by themselves, so that a small one keeps its digits.

use crate::linalg::simd::{largest, norm};

pub type Point = [f64; 3];

pub struct Parts {
    pub cone: Point,
    pub polar: Point,
}

/// The unknowns are logarithms. Beyond this size, the boundary is flat in double precision.
const FLAT: f64 = 700.0;

/// Enough for bisection alone to reach the last digit, twice over.
const MOST_STEPS: usize = 130;

/// The root of a function that is negative below it and positive above, by Newton's method within a bracket.
/// `function` gives the value, or 0 if that is mere rounding, and the slope.
fn root([mut low, mut high]: [f64; 2], start: f64, function: impl Fn(f64) -> (f64, f64)) -> f64 {
    let (mut at, mut moves) = (start.max(low).min(high), [f64::INFINITY; 2]);
    for _ in 0..MOST_STEPS {
        let (value, slope) = function(at);
        *(if value > 0.0 { &mut high } else { &mut low }) = at;
        let (newton, resolution) = (at - value / slope, 2.0 * f64::EPSILON * (1.0 + at.abs()));
        if value == 0.0 || high - low <= resolution || slope > 0.0 && (newton - at).abs() <= resolution {
            break;
        }
        let is_quick = low < newton && newton < high && 2.0 * (newton - at).abs() < moves[0];
        let next = if is_quick { newton } else { 0.5 * (low + high) };
        (moves, at) = ([moves[1], (next - at).abs()], next);
    }
    at
}

/// ln(a/b) for positive numbers of any size.
fn log_ratio(a: f64, b: f64) -> f64 {
    if (a / b).is_normal() { (a / b).ln() } else { a.ln() - b.ln() }
}

/// The projection of a point on a ray.
fn on_ray(point: Point, ray: Point) -> Point {
    let length = norm(&ray);
    let unit = ray.map(|entry| entry / length);
    let along = (0..3).map(|entry| unit[entry] * point[entry]).sum::<f64>().max(0.0);
    unit.map(|entry| along * entry)
}

impl Parts {
    fn in_cone(point: Point) -> Self {
        Self { cone: point, polar: [0.0; 3] }
    }

    fn in_polar(point: Point) -> Self {
        Self { cone: [0.0; 3], polar: point }
    }

    /// Where the cone's part is a choice among the point's entries.
    fn entries(point: Point, cone: Point) -> Self {
        Self { cone, polar: std::array::from_fn(|entry| point[entry] - cone[entry]) }
    }

    /// Decomposes a point as its multiple with entries up to 1.
    fn scaled(point: Point, decompose: impl Fn(Point) -> Self) -> Self {
        let unit = largest(&point);
        let Self { cone, polar } = decompose(point.map(|entry| entry / unit));
        Self { cone: cone.map(|entry| entry * unit), polar: polar.map(|entry| entry * unit) }
    }
}

/// The parts lie on the rays (ρ, 1, exp ρ) and (1, 1 − ρ, −exp −ρ), for the ρ that puts the point in their plane.
pub fn exponential(point @ [r, s, t]: Point) -> Parts {
    if s > 0.0 && t > 0.0 && r / s <= log_ratio(t, s) {
        return Parts::in_cone(point);
    }
    if r > 0.0 && t < 0.0 && s / r - 1.0 <= log_ratio(-t, r) {
        return Parts::in_polar(point);
    }
    if r <= 0.0 && s <= 0.0 {
        return Parts::entries(point, [r, 0.0, t.max(0.0)]);
    }
    // Between these both rays have positive weights.
    let low = if r > 0.0 { (1.0 - s / r).max(-FLAT) } else { -FLAT };
    let high = if s > 0.0 { (r / s).min(FLAT) } else { FLAT };
    if high <= -FLAT {
        return Parts::entries(point, [r, s, t.max(0.0)]);
    }
    if low >= FLAT {
        return Parts::entries(point, [0.0, 0.0, t.max(0.0)]);
    }
    Parts::scaled(point, |point @ [r, s, t]| {
        let start = if s > 0.0 && (r <= 0.0 || t > 0.0) { high } else { low };
        let rho = root([low, high], start, |rho| {
            // The equation is divided by exp |ρ|.
            let small = (-rho.abs()).exp();
            let (up, down) = if rho > 0.0 { (1.0, small * small) } else { (small * small, 1.0) };
            let (a, b) = ((rho - 1.0) * r + s, r - rho * s);
            let value = a * up - b * down - t * (rho * (rho - 1.0) + 1.0) * small;
            let slope = (a + r) * up + (b + s) * down - t * (2.0 * rho - 1.0) * small;
            (value, slope - if rho > 0.0 { value } else { -value })
        });
        let (up, down) = (rho.min(0.0).exp(), (-rho.max(0.0)).exp());
        Parts {
            cone: on_ray(point, [rho * down, down, up]),
            polar: on_ray(point, [up, (1.0 - rho) * up, -down]),
        }
    })
}

/// ln(r^α s^β / |t|), for positive r and s.
fn log_margin(alpha: f64, [r, s, t]: Point) -> f64 {
    alpha * log_ratio(r, t.abs()) + (1.0 - alpha) * log_ratio(s, t.abs())
}

/// The parts share |t| as z + y, and the unknown is ln(z/y). Their first entries differ by r and have the
/// product αzy, and their second ones likewise.
pub fn power(alpha: f64, point @ [r, s, t]: Point) -> Parts {
    let beta = 1.0 - alpha;
    if t.abs() <= f64::MIN_POSITIVE * largest(&point) && (r <= 0.0 || s <= 0.0) || t == 0.0 {
        return Parts::entries(point, [r.max(0.0), s.max(0.0), t]);
    }
    let mut start = 0.0;
    if r > 0.0 && s > 0.0 {
        let margin = log_margin(alpha, point);
        if margin >= 0.0 {
            return Parts::in_cone(point);
        }
        // From the tangent plane.
        let steepness = 1.0 + (alpha * t / r).powi(2) + (beta * t / s).powi(2);
        start = (steepness / -margin).ln().max(0.0);
    } else if r < 0.0 && s < 0.0 && log_margin(alpha, [-r / alpha, -s / beta, t]) >= 0.0 {
        return Parts::in_polar(point);
    }
    Parts::scaled(point, |[r, s, t]| {
        let shares = |theta: f64| {
            let ratio = theta.exp();
            [ratio / (1.0 + ratio), 1.0 / (1.0 + ratio)]
        };
        // One entry of each part, and the logarithm of the cone's over z, which no underflow may spoil.
        let pair = |entry: f64, weight: f64, [z, y]: [f64; 2]| {
            let mean = t.abs() * (weight * z * y).sqrt();
            let large = (0.5 * entry.abs() + norm(&[0.5 * entry, mean])).max(f64::MIN_POSITIVE);
            let small = mean * (mean / large);
            if entry >= 0.0 {
                ([large, small], log_ratio(large / z, t.abs()))
            } else {
                ([small, large], log_ratio(t.abs() * weight, large / y))
            }
        };
        let theta = root([-FLAT, FLAT], start, |theta| {
            let [z, y] = shares(theta);
            let (mut value, mut slope, mut size) = (0.0, y, 1.0);
            for (entry, weight) in [(r, alpha), (s, beta)] {
                let ([cone, polar], log) = pair(entry, weight, [z, y]);
                value -= weight * log;
                slope -= weight * (y - z) * polar / (cone + polar);
                size += weight * log.abs();
            }
            (if value.abs() <= f64::EPSILON * size { 0.0 } else { value }, slope)
        });
        let [z, y] = shares(theta);
        let (first, second) = (pair(r, alpha, [z, y]).0, pair(s, beta, [z, y]).0);
        Parts { cone: [first[0], second[0], z * t], polar: [-first[1], -second[1], y * t] }
    })
}
