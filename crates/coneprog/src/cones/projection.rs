//! Moves whole vectors into the cones.

use super::{Cones, Placed, Side};
use crate::linalg::simd::{larger, norm};

/// A point is moved along the centre this often, twice as far each time, before it is given up for 0.
const MOST_PUSHES: i32 = 4;

fn gather(cone: &Placed, vector: &[f64], entries: &mut Vec<f64>) {
    entries.clear();
    entries.extend(cone.coords().map(|coord| vector[coord]));
}

impl Cones {
    /// [`Geometry::decompose`](super::Geometry::decompose) for all the cones. Other coordinates are left alone.
    pub fn decompose(&self, z: &[f64], softness: f64, [u, v]: [&mut [f64]; 2]) -> bool {
        for coord in self.orthants.iter().cloned().flatten() {
            (u[coord], v[coord]) = match z[coord] {
                z if softness == 0.0 => (larger(0.0, z), larger(0.0, -z)),
                z if z > 0.0 => (1.0, softness),
                _ => (softness, 1.0),
            };
        }
        let [mut entries, mut inside, mut dual]: [Vec<f64>; 3] = Default::default();
        self.blocks.iter().all(|cone| {
            gather(cone, z, &mut entries);
            inside.resize(cone.size(), 0.0);
            dual.resize(cone.size(), 0.0);
            let is_flipped = cone.side == Side::Dual;
            entries.iter_mut().filter(|_| is_flipped).for_each(|entry| *entry = -*entry);
            let can = cone.kind.geometry().decompose(&entries, softness, [&mut inside, &mut dual]);
            for (coord, (&inside, &dual)) in cone.coords().zip(inside.iter().zip(&dual)) {
                (u[coord], v[coord]) = if is_flipped { (dual, inside) } else { (inside, dual) };
            }
            can
        })
    }

    /// Moves u and v along the centre until they lie in their cones, if only on the boundary.
    pub fn push_inside(&self, [u, v]: [&mut [f64]; 2]) {
        let mut entries = Vec::new();
        for (vector, is_u) in [(u, true), (v, false)] {
            self.orthants
                .iter()
                .cloned()
                .flatten()
                .for_each(|coord| vector[coord] = larger(0.0, vector[coord]));
            for cone in &self.blocks {
                let (geometry, side) =
                    (cone.kind.geometry(), if is_u { cone.side } else { cone.side.opposite() });
                gather(cone, vector, &mut entries);
                let is_inside = (0..MOST_PUSHES).any(|push| {
                    let distance = geometry.distance(side, &entries).max(0.0);
                    geometry.centre(cone.size(), &mut |entry, e| {
                        entries[entry] += 2f64.powi(push) * distance * e
                    });
                    distance <= f64::EPSILON.sqrt() * norm(&entries)
                });
                cone.coords()
                    .zip(&entries)
                    .for_each(|(coord, &entry)| vector[coord] = if is_inside { entry } else { 0.0 });
            }
        }
    }
}
