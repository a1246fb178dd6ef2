//! The deletion filter: drop some items, and leave them out if the rest is still infeasible.
//!
//! An interior-point certificate touches nearly every constraint, so it only ranks them. The filter drops the
//! lightest half at once, fewer after a failure and more after successes, and ranks again by each new certificate.
//! What is feasible stays so when more is dropped, so an item that was needed once is needed for good.

use crate::runtime::{Error, Unfinished};

/// What became of a set of items.
pub enum Trial {
    /// With items that the point proves to be needed, in rising order.
    Feasible(Vec<usize>),
    /// With the weight of each item, in the order in which they were given.
    Infeasible(Vec<f64>),
    Undecided(Unfinished),
    NodeLimit,
}

/// Shrinks the infeasible set of all the items, which have these weights. Returns an infeasible set, in rising
/// order, and whether each of its items is proved to be needed. `trial` gets the items kept, and those dropped.
pub fn shrink(
    weights: &[f64],
    mut trial: impl FnMut(&[usize], &[usize]) -> Result<Trial, Error>,
) -> Result<(Vec<usize>, bool), Error> {
    let mut filter =
        Filter { open: ranked(0..weights.len(), weights), needed: Vec::new(), doubtful: Vec::new() };
    let mut doubts = usize::MAX;
    // A trial without a verdict may get one once the set is smaller.
    while filter.pass(&mut trial)? && (1..doubts).contains(&filter.doubtful.len()) {
        doubts = filter.doubtful.len();
        filter.open = filter.doubtful.drain(..).map(|item| (item, 1.0)).collect();
    }
    let minimal = filter.open.is_empty() && filter.doubtful.is_empty();
    let mut kept = filter.without(0);
    kept.sort_unstable();
    Ok((kept, minimal))
}

/// The three lists together are infeasible.
struct Filter {
    /// The items yet to be tried, with their weights, the lightest last.
    open: Vec<(usize, f64)>,
    needed: Vec<usize>,
    /// Dropping one of these gave no verdict.
    doubtful: Vec<usize>,
}

fn ranked(items: impl Iterator<Item = usize>, weights: &[f64]) -> Vec<(usize, f64)> {
    let mut ranked: Vec<_> = items.zip(weights.iter().copied()).collect();
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    ranked
}

impl Filter {
    /// Every item but so many of the lightest, the open ones first.
    fn without(&self, count: usize) -> Vec<usize> {
        let open = self.open[..self.open.len() - count].iter().map(|&(item, _)| item);
        open.chain(self.needed.iter().chain(&self.doubtful).copied()).collect()
    }

    /// The open items that the certificate does not use at all.
    fn unused(&self) -> usize {
        self.open.iter().rev().take_while(|&&(_, weight)| weight == 0.0).count()
    }

    fn settle(&mut self, is_needed: impl Fn(usize) -> bool) {
        self.needed.extend(self.open.extract_if(.., |(item, _)| is_needed(*item)).map(|(item, _)| item));
        self.needed.extend(self.doubtful.extract_if(.., |item| is_needed(*item)));
    }

    /// Tries every open item. Returns false if it was interrupted.
    fn pass(
        &mut self,
        trial: &mut impl FnMut(&[usize], &[usize]) -> Result<Trial, Error>,
    ) -> Result<bool, Error> {
        let mut count = self.unused().max(self.open.len() / 2);
        let mut succeeded = false;
        while !self.open.is_empty() {
            count = count.clamp(1, self.open.len());
            let kept = self.without(count);
            let dropped: Vec<usize> = self.open.iter().rev().take(count).map(|&(item, _)| item).collect();
            let outcome = trial(&kept, &dropped)?;
            let again = std::mem::replace(&mut succeeded, matches!(outcome, Trial::Infeasible(_)));
            match outcome {
                Trial::Undecided(Unfinished::TimeLimit | Unfinished::Stopped) => return Ok(false),
                Trial::Infeasible(weights) => {
                    self.open = ranked(kept.into_iter().take(self.open.len() - count), &weights);
                    let next = if again { 2 * count } else { count };
                    count = next.min(self.open.len() / 2).max(self.unused());
                }
                Trial::Feasible(proved) => {
                    self.settle(|item| proved.binary_search(&item).is_ok() || dropped == [item]);
                    count /= 2;
                }
                _ if count > 1 => count /= 2,
                _ => self.doubtful.extend(self.open.pop().map(|(item, _)| item)),
            }
        }
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CORE: [usize; 3] = [3, 400, 777];

    fn verdict(kept: &[usize], weight: impl Fn(usize) -> f64) -> Trial {
        match CORE.iter().all(|item| kept.contains(item)) {
            true => Trial::Infeasible(kept.iter().map(|&item| weight(item)).collect()),
            false => Trial::Feasible(Vec::new()),
        }
    }

    #[test]
    fn it_needs_few_trials_even_if_the_weights_mislead() {
        for (heavy, most_trials) in [(2.0, 20), (0.5, 120)] {
            let weight = |item| if CORE.contains(&item) { heavy } else { 1.0 };
            let mut trials = 0;
            let found = shrink(&(0..1000).map(weight).collect::<Vec<_>>(), |kept, _| {
                trials += 1;
                Ok(verdict(kept, weight))
            });
            assert_eq!(found, Ok((CORE.to_vec(), true)));
            assert!(trials <= most_trials, "{trials} trials");
        }
    }

    #[test]
    fn a_trial_without_a_verdict_proves_nothing() {
        let found = shrink(&[1.0; 1000], |kept, _| {
            Ok(if kept.contains(&5) { verdict(kept, |_| 1.0) } else { Trial::Undecided(Unfinished::Stalled) })
        });
        assert_eq!(found, Ok((vec![3, 5, 400, 777], false)));
    }

    #[test]
    fn an_interruption_leaves_an_infeasible_set() {
        let weight = |item| if CORE.contains(&item) { 2.0 } else { 1.0 };
        let (kept, minimal) = shrink(&(0..1000).map(weight).collect::<Vec<_>>(), |kept, _| {
            Ok(if kept.len() < 200 { Trial::Undecided(Unfinished::TimeLimit) } else { verdict(kept, weight) })
        })
        .unwrap();
        assert_eq!((kept.len(), minimal), (250, false));
        assert!(CORE.iter().all(|item| kept.contains(item)));
    }
}
