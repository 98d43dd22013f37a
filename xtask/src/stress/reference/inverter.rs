//! Chooses contours for an integral until one serves.

use std::rc::Rc;

use charfn_models::Strip;

use super::contour::Contour;
use super::integral::{Integral, keep_sharper};
use super::integrand::{Integrand, Sampler};
use super::saddle::{Exponent, VANISHED};
use super::{Effort, Law};
use crate::stress::number::{Ball, Precise, Real, Wide};
use crate::stress::textbook::Bend;

/// The slopes of the contours' asymptotes from the vertical. A normal law decays up to a slope of 1, and so
/// converges fastest half way there. Laws with slower tails gain from more.
const GENTLE_BENDS: [f64; 3] = [0.0, 0.4, -0.4];
const STEEP_BENDS: [f64; 3] = [0.0, 0.7, -0.7];
/// Steep contours are this many times as wide as the peak. It and their slope took the fewest nodes over
/// 3,000 of the run's cases.
const STEEP_WIDTH: f64 = 1.5;
/// Surveys go this far in y in turn: past most laws' decay, past rounding, and to the largest double.
const REACHES: [usize; 3] = [10, 50, 700];
/// After the first effort, a contour is not summed if its error is sure to be this many times too large. The
/// sharpest claims err by 10⁻¹⁵, and nothing blunter than 10⁻⁹ counts as a check of them.
const HOPELESS: f64 = 1e7;

/// How an inversion ended.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    /// More nodes would be of no use.
    Converged,
    /// The integrand was in view, but varies too fast for the nodes. More digits would be of no use.
    Unresolved,
    /// It overflowed, or did not die away on any contour.
    Lost,
}

/// An inverter in either precision.
pub(super) trait Invert {
    fn invert(&mut self, integral: &Integral) -> (Vec<Precise>, Ending);
}

pub(super) fn inverter(law: &Law, effort: Effort) -> Box<dyn Invert> {
    let escalating = |most_nodes| {
        let doubles = Inverter::new(law, effort, most_nodes);
        Box::new(Escalating { doubles, law: law.clone(), wide: None })
    };
    match effort {
        Effort::Quick => Box::new(Inverter::<f64>::new(law, effort, 1 << 10)),
        Effort::Wide => escalating(1 << 12),
        Effort::Sure => escalating(1 << 16),
    }
}

/// Works in doubles, and then in 33 digits from the first integral for which it is digits that are lacking.
/// A dispute always gets those digits, unless they could be of no use.
struct Escalating {
    doubles: Inverter<f64>,
    law: Law,
    wide: Option<Inverter<Wide>>,
}

impl Invert for Escalating {
    fn invert(&mut self, integral: &Integral) -> (Vec<Precise>, Ending) {
        if let Some(wide) = &mut self.wide {
            return wide.invert(integral);
        }
        let (mut results, ending) = self.doubles.invert(integral);
        let Inverter { effort, most_nodes, .. } = self.doubles;
        if ending == Ending::Unresolved || effort != Effort::Sure && integral.is_met_by(&results) {
            return (results, ending);
        }
        let (wide, ending) =
            self.wide.insert(Inverter::new(&self.law, effort, most_nodes)).invert(integral);
        keep_sharper(&mut results, &wide);
        (results, ending)
    }
}

struct Inverter<R> {
    sampler: Rc<Sampler<R>>,
    strip: Strip,
    bend: Bend,
    /// Whether m may have a cut off the real axis, as SVCJ's does. A contour that crosses one does not
    /// converge, and its sums are those of another integral.
    has_cuts: bool,
    effort: Effort,
    /// The most nodes on one contour.
    most_nodes: usize,
    /// The contours that have served, each with ln m at its α.
    served: Vec<(Contour<R>, f64)>,
}

impl<R: Real> Inverter<R> {
    fn new(law: &Law, effort: Effort, most_nodes: usize) -> Self {
        let sampler = Rc::new(Sampler::new(law));
        let bend = law.textbook.bend();
        let has_cuts = law.textbook.svcj().is_some();
        Self { sampler, strip: law.strip, bend, has_cuts, effort, most_nodes, served: Vec::new() }
    }

    /// The results from the contour of an earlier strike, if few more nodes make them sharp.
    fn reuse(&mut self, integral: &Integral, exponent: &Exponent<R>) -> Option<Vec<Precise>> {
        let k = integral.k.re.to_f64();
        let size = |(contour, log): &(Contour<R>, f64)| log - contour.alpha * k;
        let (contour, _) = self.served.iter_mut().min_by(|a, b| size(a).total_cmp(&size(b)))?;
        let height = Some(exponent.height(contour.alpha)).filter(|height| height.is_finite())?;
        let integrand = Integrand::new(Rc::clone(&self.sampler), integral, height, self.effort);
        let survey = contour.survey(&integrand, REACHES[1])?;
        let most_nodes = self.most_nodes.min(2 * contour.nodes());
        let (integrals, has_converged) = contour.integrate(&integrand, &survey, most_nodes);
        let results = integral.finish(contour.alpha, &integrals);
        (has_converged && integral.is_met_by(&results)).then_some(results)
    }
}

impl<R: Real> Invert for Inverter<R> {
    fn invert(&mut self, integral: &Integral) -> (Vec<Precise>, Ending) {
        let sampler = Rc::clone(&self.sampler);
        let exponent = Exponent {
            log_mgf: &sampler.log_mgf,
            k: Ball::narrow(integral.k),
            strip: self.strip,
            swell: &sampler.swell,
        };
        if let Some(results) = self.reuse(integral, &exponent) {
            return (results, Ending::Converged);
        }
        let alpha = exponent.saddle();
        let (height, count) = (exponent.height(alpha), integral.columns.len());
        let mut best = vec![Precise::UNKNOWN; count];
        if height + (sampler.swell)(alpha) < VANISHED {
            return (integral.finish(alpha, &vec![Precise::ZERO; count]), Ending::Converged);
        } else if height == f64::INFINITY {
            return (best, Ending::Lost);
        }
        let (bends, width) = match self.bend {
            Bend::None => (&[0.0][..], exponent.width(alpha)),
            Bend::Gentle => (&GENTLE_BENDS[..], exponent.width(alpha)),
            Bend::Steep => (&STEEP_BENDS[..], STEEP_WIDTH * exponent.width(alpha)),
        };
        let integrand = Integrand::new(Rc::clone(&self.sampler), integral, height, self.effort);
        let mut untried = Vec::from_iter(
            bends.iter().map(|&bend| Contour::new(Rc::clone(&sampler), alpha, width, bend)),
        );
        let (mut surveyed, mut ending) = (Vec::new(), Ending::Lost);
        for farthest in REACHES {
            for mut contour in std::mem::take(&mut untried) {
                match contour.survey(&integrand, farthest) {
                    Some(survey) => surveyed.push((contour, survey)),
                    None => untried.push(contour),
                }
            }
            surveyed.sort_by(|a, b| a.1.cost.total_cmp(&b.1.cost));
            // A contour that may turn too fast for its nodes waits until every other has been seen.
            let is_last = untried.is_empty() || farthest == REACHES[REACHES.len() - 1];
            let (ready, waiting): (Vec<_>, _) = surveyed.into_iter().partition(|(_, survey)| {
                survey.shortfalls(self.most_nodes).all(|shortfall| shortfall <= 1.0)
            });
            surveyed = waiting;
            let last_resorts = if is_last { std::mem::take(&mut surveyed) } else { Vec::new() };
            for (mut contour, survey) in ready.into_iter().chain(last_resorts) {
                ending = Ending::Unresolved;
                let is_hopeless = survey.shortfalls(self.most_nodes).all(|own| own > HOPELESS);
                if is_hopeless && self.effort == Effort::Wide {
                    continue;
                }
                let (integrals, has_converged) =
                    contour.integrate(&integrand, &survey, self.most_nodes);
                if has_converged || !self.has_cuts || contour.is_straight() {
                    keep_sharper(&mut best, &integral.finish(alpha, &integrals));
                }
                if has_converged {
                    self.served.push((contour, height + alpha * integral.k.re.to_f64()));
                    return (best, Ending::Converged);
                }
            }
        }
        (best, ending)
    }
}
