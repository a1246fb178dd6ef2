//! The stop rules: when an iterate is worth checking in the caller's data, and what the checks then show.

use super::context::Context;
use super::far;
use super::verdict::{Checker, Verdict};
use crate::data::{Form, Outcome, check};
use crate::ipm::{Certificate, Certifier, Iterate, Measures, Method, Progress, Yardsticks};
use crate::linalg::simd::largest;
use crate::runtime::{Control, Unfinished};
use crate::transform::Chain;
use std::ops::ControlFlow::{self, Break, Continue};

/// A certificate is checked once its error in the form is below this, and believed at once when that error, or
/// the one beside its own terms, is below the next.
const ROUGH_CERTIFICATE: f64 = 1e-6;
const EXACT_CERTIFICATE: f64 = 1e-12;

/// On a large problem rounding can leave more. This much is believed once τ/κ has fallen to `VANISHED_TAU`.
const ROUNDED_CERTIFICATE: f64 = 1e-10;
const VANISHED_TAU: f64 = 1e-14;

/// Certificates are looked for once τ/κ is below this.
const VANISHING_TAU: f64 = 1e-3;

/// Errors fall about as the merit does. After a failed check, the next waits until they should be within
/// this factor of the tolerance, but for no more than a thousandfold fall.
const RECHECK: f64 = 5.0;
const LONGEST_WAIT: f64 = 1e-3;

/// The optimum seems not to be attained if x grew by this factor in each of so many last iterations.
const GROWTH: f64 = 1.02;
const GROWING_STEPS: usize = 3;

/// Long and short steps often alternate. A short one counts with this growth, if the two together have enough.
const SHORT_GROWTH: f64 = 1.005;

/// Why the iteration should pause.
pub enum Event {
    /// The iterate passes the checks.
    Passed,
    Proved(Verdict),
    Ended(Unfinished),
}

pub struct Stop<'a> {
    form: &'a Form,
    chain: &'a Chain,
    checker: Checker<'a>,
    yardsticks: Yardsticks,
    progress: Progress,
    /// The most iterations of the whole solve.
    pub limit: usize,
    /// Whether [`optimum`](Self::optimum) is the answer, and further steps only improve it.
    pub is_settled: bool,
    /// The step that was reviewed last, and the merits of the one before and of that.
    reviewed: Option<usize>,
    pub merits: [f64; 2],
    /// The least merit so far, and a copy of its iterate once the method has left it for a worse.
    best: (f64, Iterate),
    /// Where x grows without end, the bound on the objective's error falls slowly, and rounding may reopen the gap
    /// first. This is the iterate with the least such bound among those that had closed it.
    fallback: Option<(f64, Iterate)>,
    /// The merit at which the checks may next pass.
    next_check: f64,
    /// The best point that was checked.
    pub optimum: Option<Verdict>,
    certifier: Option<Certifier>,
    /// The best certificate that passed the checks, with its error in the form.
    pending: Option<(f64, Verdict)>,
    /// The last two sizes of x, and for how many steps it has grown.
    growth: ([f64; 2], usize),
}

impl<'a> Stop<'a> {
    /// `method` is at the centre.
    pub fn new(form: &'a Form, chain: &'a Chain, checker: Checker<'a>, method: &Method) -> Self {
        Self {
            form,
            chain,
            checker,
            yardsticks: Yardsticks::new(method, chain.objective(checker.problem)),
            progress: Progress::default(),
            limit: checker.settings.max_iterations,
            is_settled: false,
            reviewed: None,
            merits: [f64::INFINITY; 2],
            best: (f64::INFINITY, method.point.room()),
            fallback: None,
            next_check: f64::INFINITY,
            optimum: None,
            certifier: None,
            pending: None,
            growth: ([f64::INFINITY; 2], 0),
        }
    }

    pub fn review(&mut self, method: &mut Method, context: &mut Context) -> ControlFlow<Event> {
        if self.reviewed == Some(method.steps) {
            return self.may_step(context);
        }
        context.iterations += method.steps - self.reviewed.unwrap_or(method.steps);
        let measures = self.yardsticks.measure(method);
        (self.reviewed, self.merits) = (Some(method.steps), [self.merits[1], measures.merit]);
        if measures.merit <= self.best.0 {
            self.best.0 = measures.merit;
        } else if self.merits[0] == self.best.0 {
            self.best.1.copy_from(&method.previous);
        }
        self.watch_growth(&method.point);
        self.keep_fallback(&method.point, &measures);
        if context.report(&measures.figures) == Control::Stop {
            return Break(Event::Ended(Unfinished::Stopped));
        }
        if self.is_due(&measures) {
            method.rest();
            let excess = self.offer(&method.point, context);
            if excess <= 1.0 {
                return Break(Event::Passed);
            }
            self.next_check = measures.merit * (RECHECK / excess).clamp(LONGEST_WAIT, 1.0);
        }
        if let Some(verdict) = self.cut_off(&method.point, &measures).or_else(|| self.certify(method)) {
            return Break(Event::Proved(verdict));
        }
        self.may_step(context)?;
        let is_done = self.is_settled
            && method.point.kappa * method.previous.tau <= method.previous.kappa * method.point.tau;
        if is_done || self.progress.has_stalled(method, &measures) {
            Break(Event::Ended(Unfinished::Stalled))
        } else {
            Continue(())
        }
    }

    fn may_step(&self, context: &Context) -> ControlFlow<Event> {
        if context.iterations < self.limit {
            Continue(())
        } else {
            Break(Event::Ended(Unfinished::IterationLimit))
        }
    }

    /// Whether an iterate may pass the checks.
    fn is_due(&self, measures: &Measures) -> bool {
        let (figures, settings) = (&measures.figures, self.checker.settings);
        let residuals =
            figures.primal_infeasibility.max(figures.dual_infeasibility).max(figures.gap_infeasibility);
        let tolerance = settings.constraint_tolerance.max(settings.optimality_tolerance);
        residuals <= settings.constraint_tolerance
            && measures.objective_error <= settings.optimality_tolerance
            && measures.merit <= self.next_check
            && (!self.chain.is_centred() || measures.distance <= tolerance)
            || self.form.coords() == 0
    }

    /// Whether the iterate is accurate beside its slacks too.
    pub fn resolves_detail(&self, method: &Method) -> bool {
        let (settings, point) = (self.checker.settings, &method.point);
        let detail = far::detail(self.form, point).max(far::LEAST_DETAIL);
        let tolerance = detail * settings.constraint_tolerance.max(settings.optimality_tolerance);
        let products = || method.residuals.mu / (point.tau * point.tau) / far::slope(self.form, point);
        detail >= 1.0 || self.yardsticks.measure(method).distance.max(products()) <= tolerance
    }

    /// Checks a point, keeps it if it is the best so far, and returns how many times the tolerance its error is.
    pub fn offer(&mut self, point: &Iterate, context: &mut Context) -> f64 {
        let started = context.budget.clock();
        let verdict = self.checker.measure(Outcome::Optimal(self.chain.point(self.checker.problem, point)));
        let excess = self.checker.excess(&verdict);
        let rank = |verdict: &Verdict| (!self.checker.passes_base(verdict), self.checker.excess(verdict));
        if self.optimum.as_ref().is_none_or(|best| rank(&verdict) < rank(best)) {
            self.optimum = Some(verdict);
        }
        context.profile.check += context.budget.clock() - started;
        excess
    }

    /// The iterate as a stopped solve's point, if it shows the minimum to be above the cutoff.
    fn cut_off(&self, iterate: &Iterate, measures: &Measures) -> Option<Verdict> {
        let Checker { problem, settings, .. } = self.checker;
        let point = (measures.lower_bound > settings.cutoff).then(|| self.chain.point(problem, iterate))?;
        (check::dual_bound(problem, &point, settings.constraint_tolerance) > settings.cutoff)
            .then(|| self.checker.unfinished(Unfinished::Stopped, point))
    }

    /// The certificate that this iterate is, if it can be believed.
    fn certify(&mut self, method: &Method) -> Option<Verdict> {
        let point = &method.point;
        if point.tau > VANISHING_TAU * point.kappa {
            self.pending = None;
            return None;
        }
        let certifier = self.certifier.get_or_insert_with(|| Certifier::new(self.form.coords()));
        for kind in [Certificate::Infeasible, Certificate::Unbounded] {
            let error = certifier.error(method, kind);
            if error > self.pending.as_ref().map_or(ROUGH_CERTIFICATE, |pending| pending.0) {
                continue;
            }
            let verdict = match kind {
                Certificate::Infeasible => self.checker.infeasible(&self.chain.certificate(point)),
                Certificate::Unbounded => self.checker.unbounded(&self.chain.ray(point)),
            };
            self.pending = verdict.map(|verdict| (error, verdict)).or(self.pending.take());
        }
        let enough =
            if point.tau <= VANISHED_TAU * point.kappa { ROUNDED_CERTIFICATE } else { EXACT_CERTIFICATE };
        self.pending
            .take_if(|(error, verdict)| *error <= enough || verdict.errors.scaled <= EXACT_CERTIFICATE)
            .map(|(_, verdict)| verdict)
    }

    /// Linear constraints alone always attain a finite optimum.
    fn watch_growth(&mut self, point: &Iterate) {
        if self.form.cones.blocks.len() > usize::from(self.form.cones.free_cone.is_some()) {
            let size = largest(&point.u[..self.form.variables]) / point.tau;
            let ([earlier, last], steps) = self.growth;
            let has_grown = size > (GROWTH * last).min((SHORT_GROWTH * last).max(GROWTH * GROWTH * earlier));
            self.growth = ([last, size], if has_grown { steps + 1 } else { 0 });
        }
    }

    fn keep_fallback(&mut self, point: &Iterate, Measures { figures, objective_error, .. }: &Measures) {
        let tolerance = self.checker.settings.optimality_tolerance;
        let least = self.fallback.as_ref().map_or(check::SCALED_SLACK * tolerance, |fallback| fallback.0);
        if self.growth.1 > 0
            && figures.optimality <= tolerance
            && (tolerance..least).contains(objective_error)
        {
            self.fallback = Some((*objective_error, point.clone()));
        }
    }

    pub fn offer_fallback(&mut self, context: &mut Context) {
        if let Some((_, point)) = self.fallback.take() {
            self.offer(&point, context);
        }
    }

    pub fn is_unattained(&self) -> bool {
        self.growth.1 >= GROWING_STEPS && self.optimum.is_some()
    }

    /// Gives the iteration a fresh allowance of patience.
    pub fn renew(&mut self) {
        self.progress.renew();
    }

    /// Forgets the path so far, before the method starts elsewhere.
    pub fn restart(&mut self, method: &Method) {
        if self.is_at_best() {
            self.best.1.copy_from(&method.point);
        }
        (self.progress, self.next_check, self.reviewed) = (Progress::default(), f64::INFINITY, None);
        self.merits = [f64::NAN; 2];
    }

    fn is_at_best(&self) -> bool {
        self.merits[1] == self.best.0
    }

    /// The iterate with the least merit.
    pub fn best(&self, method: &Method) -> Iterate {
        if self.is_at_best() || self.best.1.u.is_empty() { &method.point } else { &self.best.1 }.clone()
    }

    /// A certificate that passed the checks, but that the iteration could not make exact.
    pub fn take_rough_certificate(&mut self) -> Option<Verdict> {
        self.pending.take().map(|(_, verdict)| verdict)
    }
}
