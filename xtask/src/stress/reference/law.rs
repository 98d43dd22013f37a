//! The law of X = ln(S_T/F), by its textbook formula.

use std::cell::Cell;
use std::rc::Rc;

use charfn_models::{Complex64, Model, Strip};

use super::Effort;
use crate::stress::number::{Ball, Dual, Number, Precise, Real};
use crate::stress::textbook::merton::Jumps;
use crate::stress::textbook::{Composed, Inputs, LogMgf, variance_jumps};

/// Beyond this angle a double cannot tell where on its cosine a ripple is.
const LARGEST_PHASE: f64 = 1e6;
/// After this much work, which is under a second, a dear or composed model's formula gives nothing more.
const MOST_WORK: f64 = 2e6;
/// The same at the second effort. What needs more seldom converges at all.
const MOST_WIDE_WORK: f64 = 3e5;
/// And for a result that is disputed, which is rare enough to be worth some seconds.
const MOST_SURE_WORK: f64 = 4e7;
/// Hardly any contour converges on fewer nodes.
const FEWEST_NODES: f64 = 64.0;

#[derive(Clone)]
pub(crate) struct Law {
    pub(super) textbook: Composed,
    values: Vec<f64>,
    start: f64,
    /// Whether paths are weighted by the price at the start.
    pub(super) is_weighted: bool,
    pub(crate) term: Precise,
    pub(super) strip: Strip,
    /// How many derivatives of ln m are wanted: none, or each parameter's and then the term's.
    pub(super) variables: usize,
    /// The number of normal jumps, if it is given. Their mean is then left out.
    count: Option<f64>,
    /// The work that has gone into ln m, and into its derivatives.
    work: Rc<[Cell<f64>; 2]>,
    /// How much may go into each.
    most_work: f64,
}

/// How normal jumps make |m| dip and revive near a point.
#[derive(Clone, Copy, Default)]
pub(super) struct Ripple {
    /// How far ln|m| is below its envelope.
    pub(super) dip: f64,
    /// The share of m that ripples.
    pub(super) share: f64,
    /// One over the width of a revival.
    pub(super) frequency: f64,
}

impl Ripple {
    /// That of a term of ln m which has this modulus, and whose logarithm has this slope.
    fn new(dip: f64, amplitude: f64, slope: Complex64) -> Self {
        Self {
            dip,
            share: (2.0 * amplitude).min(1.0),
            frequency: slope.norm() * (1.0 + amplitude.sqrt()),
        }
    }

    /// The worse of two in each respect.
    fn worse(self, other: Self) -> Self {
        Self {
            dip: self.dip.max(other.dip),
            share: self.share.max(other.share),
            frequency: self.frequency.max(other.frequency),
        }
    }
}

impl Law {
    /// That of a built-in model's return from `start` to `maturity`.
    pub(crate) fn new(model: &Model, start: f64, maturity: f64, with_slopes: bool) -> Self {
        Self::weighted(model, [start, maturity], with_slopes, true)
    }

    /// The same, with or without weighting paths by the price at the start.
    pub(crate) fn weighted(
        model: &Model,
        [start, maturity]: [f64; 2],
        with_slopes: bool,
        is_weighted: bool,
    ) -> Self {
        let from = if is_weighted { Model::forward_start } else { Model::cash_forward_start };
        let returns = from(model, start).expect("built-in models have a forward start");
        let law = returns.at(maturity - start).expect("the dates are in order");
        Self {
            textbook: Composed::new(model),
            values: model.values().to_vec(),
            start,
            is_weighted,
            term: Precise::from(maturity) - start,
            strip: if with_slopes { law.gradient_strip() } else { law.strip() },
            variables: if with_slopes { model.values().len() + 1 } else { 0 },
            count: None,
            work: Rc::default(),
            most_work: MOST_WORK,
        }
    }

    /// The same, however long a composed model's formula takes.
    pub(crate) fn without_limit(self) -> Self {
        Self { most_work: f64::INFINITY, ..self }
    }

    /// The same with as much work left as an effort allows.
    pub(super) fn limited(self, effort: Effort) -> Self {
        let most = match effort {
            Effort::Quick => MOST_WORK,
            Effort::Wide => MOST_WIDE_WORK,
            Effort::Sure => MOST_SURE_WORK,
        };
        if self.most_work.is_finite() { Self { most_work: most, ..self } } else { self }
    }

    pub(super) fn given_jumps(&self, count: usize) -> Self {
        Self { count: Some(count as f64), ..self.clone() }
    }

    pub(crate) fn log_mgf<R: Real>(&self) -> LogMgf<Ball<R>> {
        self.formula(&self.textbook, &self.inputs(|_, value| value), false)
    }

    /// The derivative of ln m in a variable. Only the term moves every part of a sum.
    pub(super) fn slope<R: Real>(&self, variable: usize) -> LogMgf<Ball<R>> {
        let own = (variable < self.values.len()).then(|| self.textbook.depending_on(variable));
        let inputs = self.inputs(|index, value| Dual::new(value, index == variable));
        let textbook = own.as_ref().unwrap_or(&self.textbook);
        // Derivatives that could not finish one contour are not begun.
        let least_work =
            textbook.work::<Ball<R>>(true) * textbook.variables() as f64 * FEWEST_NODES;
        if least_work > self.most_work {
            return Box::new(|_| Ball::UNKNOWN);
        }
        let formula = self.formula(textbook, &inputs, true);
        Box::new(move |z| formula(Dual::new(z, false)).slope)
    }

    /// Whether X is 0 for sure, and stays so to first order in a variable if one is named.
    pub(super) fn is_certain(&self, variable: Option<usize>) -> bool {
        match variable {
            None => self.log_mgf::<f64>()(0.5.into()).is_zero(),
            Some(variable) => self.slope::<f64>(variable)(0.5.into()).is_zero(),
        }
    }

    /// The normal jumps, if their number is open, with derivatives in a variable if one is named.
    pub(super) fn jumps<R: Real>(&self, variable: Option<usize>) -> Option<Jumps<Dual<Ball<R>>>> {
        let index = self.textbook.jumps.filter(|_| self.count.is_none())?;
        let inputs = self.inputs(|index, value| Dual::new(value, Some(index) == variable));
        Some(Jumps::new(&inputs, index))
    }

    pub(super) fn ripple(&self) -> impl Fn(Complex64) -> Ripple + use<> {
        let hidden = self.textbook.hidden_jumps(&self.inputs::<f64, _>(|_, value| value));
        let (open, log_mgf) =
            (self.open_ripple(), (!hidden.is_empty()).then(|| self.log_mgf::<f64>()));
        move |z| {
            // The phase of hidden jumps is not known, so each is taken to be at the bottom of its dip.
            let each =
                hidden.iter().filter(|(jumps, _)| jumps.expected.re > 0.0).map(|(jumps, time)| {
                    let (mu, half_variance) = (jumps.mu.re, jumps.half_variance.re);
                    let expected = (jumps.expected * time(z.re.into())).size().min(f64::MAX);
                    let amplitude = ((z * (z * half_variance + mu)).re + expected.ln()).exp();
                    Ripple::new(2.0 * amplitude, amplitude, z * (2.0 * half_variance) + mu)
                });
            let Some((deepest, log_mgf)) = each.reduce(Ripple::worse).zip(log_mgf.as_ref()) else {
                return open(z);
            };
            // No revival rises above m(α). That is worth working out only for a deep dip.
            let fall = || log_mgf(z.re.into()).re - log_mgf(Ball::new(z.re, z.im)).re;
            let dip =
                if deepest.dip > 1.0 { deepest.dip.min(fall().max(0.0)) } else { deepest.dip };
            open(z).worse(Ripple { dip, ..deepest })
        }
    }

    /// That of the jumps whose term in ln m is known.
    fn open_ripple(&self) -> impl Fn(Complex64) -> Ripple + use<> {
        let parts = |jumps: Jumps<Dual<Ball<f64>>>| {
            [jumps.expected, jumps.mu, jumps.half_variance].map(|part| part.value.re)
        };
        let jumps = self.jumps(None).map(parts).filter(|parts| parts[0] > 0.0);
        // The jumps of SVCJ depend on the variance, so they do not come apart from the rest.
        let coupled = self.textbook.svcj().map(|first| {
            let mut inputs = self.inputs::<f64, _>(|_, value| value);
            inputs.values.drain(..first);
            (
                variance_jumps::svcj_ripple(&inputs),
                Jumps::new(&inputs, variance_jumps::NORMAL_JUMPS),
            )
        });
        move |z| {
            if let Some((term, jumps)) = &coupled {
                let (term, slope) =
                    (term(Ball::new(z.re, z.im)), z * (2.0 * jumps.half_variance.re) + jumps.mu.re);
                let amplitude = term.centre().norm() + term.radius;
                return Ripple::new(amplitude - term.re, amplitude, slope);
            }
            let Some([expected, mu, half_variance]) = jumps else { return Ripple::default() };
            let exponent = z * (z * half_variance + mu);
            let amplitude = (exponent.re + expected.ln()).exp();
            let sine =
                if exponent.im.abs() < LARGEST_PHASE { (0.5 * exponent.im).sin() } else { 1.0 };
            Ripple::new(2.0 * amplitude * sine * sine, amplitude, z * (2.0 * half_variance) + mu)
        }
    }

    /// The logarithm of E e^(αJ) for a normal jump J, if derivatives are wanted. That in the jumps' rate
    /// grows like it even where the rate is 0.
    pub(super) fn swell(&self) -> impl Fn(f64) -> f64 + use<> {
        let mut all = Vec::new();
        if self.variables > 0 {
            let inputs = self.inputs::<f64, _>(|_, value| value);
            let open = self.textbook.jumps.filter(|_| self.count.is_none());
            let coupled = self.textbook.svcj().map(|first| first + variance_jumps::NORMAL_JUMPS);
            all.extend(open.into_iter().chain(coupled).map(|index| Jumps::new(&inputs, index)));
            all.extend(self.textbook.hidden_jumps(&inputs).into_iter().map(|(jumps, _)| jumps));
        }
        move |alpha| {
            all.iter().map(|j| alpha * (alpha * j.half_variance.re + j.mu.re)).fold(0.0, f64::max)
        }
    }

    /// The inputs, each lifted by a function of its index among the variables and its value.
    fn inputs<R: Real, N: Number>(&self, lift: impl Fn(usize, Ball<R>) -> N) -> Inputs<N> {
        Inputs {
            values: (0..).zip(&self.values).map(|(index, &x)| lift(index, x.into())).collect(),
            start: self.start.into(),
            weight: self.is_weighted.into(),
            term: lift(self.values.len(), Ball::narrow(self.term)),
        }
    }

    fn formula<N: Number>(
        &self,
        textbook: &Composed,
        inputs: &Inputs<N>,
        is_slope: bool,
    ) -> LogMgf<N> {
        let (formula, each) = (textbook.log_mgf(inputs), textbook.work::<N>(is_slope));
        let (work, most_work) = (Rc::clone(&self.work), self.most_work);
        let rest: LogMgf<N> = Box::new(move |z| {
            let work = &work[usize::from(is_slope)];
            work.set(work.get() + each);
            if work.get() <= most_work { formula(z) } else { N::unknown() }
        });
        let Some(jumps) = textbook.jumps.map(|index| Jumps::new(inputs, index)) else {
            return rest;
        };
        let jumps: LogMgf<N> = match self.count {
            Some(count) => Box::new(move |z| z * (z - 1.0) * jumps.half_variance * count),
            None => jumps.log_mgf(),
        };
        Box::new(move |z| rest(z) + jumps(z))
    }
}
