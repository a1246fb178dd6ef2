//! Whether a matrix equals its transpose.

use super::NOISE;
use crate::linalg::Csr;
use crate::runtime::Error;

pub fn check(h: &Csr, sizes: &[f64]) -> Result<(), Error> {
    let agree = |row: usize, column: usize, value: f64, mirrored: f64| {
        let size = || (sizes[row].sqrt() * sizes[column].sqrt()).max(value.abs());
        if value == mirrored || (value - mirrored).abs() <= NOISE * size() {
            Ok(())
        } else {
            Err(Error::NotSymmetric { row, column, value, mirrored })
        }
    };
    // Going down the rows meets each column's entries in the order in which its own row lists them.
    // These are the entries right of each row's diagonal that no mirror image has claimed yet.
    let mut unclaimed: Vec<(&[u32], &[f64])> = Vec::with_capacity(h.rows());
    for i in 0..h.rows() {
        let (columns, values) = h.row(i);
        let mut passed = 0;
        for (j, value) in h.entries(i).take_while(|&(j, _)| j <= i) {
            passed += 1;
            let Some((columns, values)) = unclaimed.get_mut(j) else { break };
            while let Some(&k) = columns.first().filter(|&&k| (k as usize) < i) {
                agree(j, k as usize, values[0], 0.0)?;
                (*columns, *values) = (&columns[1..], &values[1..]);
            }
            let mut mirrored = 0.0;
            if columns.first() == Some(&(i as u32)) {
                (mirrored, *columns, *values) = (values[0], &columns[1..], &values[1..]);
            }
            agree(i, j, value, mirrored)?;
        }
        unclaimed.push((&columns[passed..], &values[passed..]));
    }
    unclaimed.into_iter().enumerate().try_for_each(|(i, (columns, values))| {
        columns.iter().zip(values).try_for_each(|(&j, &value)| agree(i, j as usize, value, 0.0))
    })
}
