//! Linear rows that are multiples of one another, found by hashing.
//!
//! Divided by its first entry, each such row puts a lower or an upper limit on the same form. Only
//! the tightest on each side stays, and two that meet become one equality.

use super::ROUNDING;
use super::postsolve::{Seed, Step};
use super::round::{Role, Round, excess};

/// The odd number nearest to 2⁶⁴ over the golden ratio: multiplying by it mixes an integer's bits.
const MIX: u64 = 0x9E37_79B9_7F4A_7C15;

/// The low bits of a row's fingerprint that are left out of its hash, so that rounding rarely changes it.
const NOISY_BITS: u32 = 20;

/// Longer runs of occupied slots are given up on, which keeps the time linear whatever the hashes.
const MOST_PROBES: usize = 32;

const NONE: u32 = u32::MAX;

/// The rows that limit one form from below and from above. An equality does both.
#[derive(Clone, Copy)]
struct Group {
    hash: u64,
    limits: [u32; 2],
}

/// A row divided by its first entry.
#[derive(Clone, Copy)]
struct Limit {
    row: usize,
    lead: f64,
    value: f64,
}

impl Round<'_> {
    pub fn merge_parallel_rows(&mut self) {
        let linear_rows = self.problem.linear_rows();
        let live = self.rows[..linear_rows].iter().filter(|row| row.role != Role::Gone).count();
        if live < 2 {
            return;
        }
        let slots = (2 * live).next_power_of_two();
        let mut table = vec![Group { hash: 0, limits: [NONE; 2] }; slots];
        for i in 0..linear_rows {
            if self.rows[i].role == Role::Gone {
                continue;
            }
            let (hash, lead) = self.hash_and_lead(i);
            let mut probes = (0..MOST_PROBES).map(|probe| ((hash >> 32) as usize + probe) & (slots - 1));
            let Some(slot) = probes.find(|&slot| table[slot].limits == [NONE; 2] || table[slot].hash == hash)
            else {
                continue;
            };
            let group = &mut table[slot];
            group.hash = hash;
            let member = group.limits[0].min(group.limits[1]);
            if member == NONE {
                let is_equality = self.rows[i].role == Role::Equality;
                group.limits =
                    [lead < 0.0, lead > 0.0].map(|side| if side || is_equality { i as u32 } else { NONE });
            } else if self.are_parallel(member as usize, i) {
                self.join(&mut group.limits, i);
            }
        }
        self.finish_tasks();
    }

    /// A hash of the row's columns and of its direction, and its first entry.
    fn hash_and_lead(&self, i: usize) -> (u64, f64) {
        let (pattern, fingerprint) = self.entries(i).fold((0u64, 0.0), |(pattern, sum), (j, a)| {
            let bits = (j as u64 + 1).wrapping_mul(MIX);
            let bits = (bits ^ (bits >> 29)).wrapping_mul(MIX);
            let weight = f64::from_bits(1f64.to_bits() | (bits >> 12));
            (pattern.wrapping_add(bits), sum + a * weight)
        });
        let lead = self.first_entry(i).1;
        (pattern.wrapping_add((fingerprint / lead).to_bits() >> NOISY_BITS).wrapping_mul(MIX), lead)
    }

    fn are_parallel(&self, i: usize, k: usize) -> bool {
        let ratio = self.first_entry(k).1 / self.first_entry(i).1;
        let agree = |((j, a), (l, b)): ((usize, f64), (usize, f64))| {
            j == l && (ratio * a - b).abs() <= ROUNDING * b.abs()
        };
        self.rows[i].count == self.rows[k].count && self.entries(i).zip(self.entries(k)).all(agree)
    }

    fn limit(&self, row: usize) -> Limit {
        let lead = self.first_entry(row).1;
        Limit { row, lead, value: self.rows[row].rhs.value / lead }
    }

    /// Adds row `i` to the group with these limits.
    fn join(&mut self, limits: &mut [u32; 2], i: usize) {
        let new = self.limit(i);
        let [lower, upper] = limits.map(|row| (row != NONE).then(|| self.limit(row as usize)));
        if limits[0] == limits[1] {
            return self.yield_to(new, self.limit(limits[0] as usize));
        }
        if self.rows[i].role == Role::Equality {
            [lower, upper].into_iter().flatten().for_each(|old| self.yield_to(old, new));
            *limits = [i as u32; 2];
            return;
        }
        let (same, opposite) = if new.lead > 0.0 { (upper, lower) } else { (lower, upper) };
        if let Some(old) = same {
            if new.lead.signum() * (new.value - old.value) >= 0.0 {
                return self.drop_row(i);
            }
            self.drop_row(old.row);
        }
        limits[usize::from(new.lead > 0.0)] = i as u32;
        let Some(old) = opposite else { return };
        let (room, size) = self.room(new, old);
        if room <= ROUNDING * size {
            self.yield_to(new, old);
            self.rows[old.row].role = Role::Equality;
            let step = Step::Opposite { kept: old.row as u32, dropped: i as u32, ratio: new.lead / old.lead };
            self.journal.steps.push(step);
            *limits = [old.row as u32; 2];
        }
    }

    /// The slack of row `own` where `tight` holds with equality, and the size of its terms.
    fn room(&self, own: Limit, tight: Limit) -> (f64, f64) {
        let ratio = own.lead / tight.lead;
        let (own, tight) = (self.rows[own.row].rhs, self.rows[tight.row].rhs);
        (own.value - ratio * tight.value, own.size + ratio.abs() * tight.size)
    }

    /// Drops a row in favour of one that holds with equality.
    fn yield_to(&mut self, dropped: Limit, tight: Limit) {
        let (room, size) = self.room(dropped, tight);
        let sign = if self.rows[dropped.row].role == Role::Equality { -room.signum() } else { 1.0 };
        let seed =
            |_: &Self| Seed::Rows(vec![(dropped.row, sign), (tight.row, -sign * dropped.lead / tight.lead)]);
        self.contradict(excess(-sign * room, size), seed);
        self.drop_row(dropped.row);
    }
}
