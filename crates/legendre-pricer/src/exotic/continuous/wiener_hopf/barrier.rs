//! Knock-outs and the touch option, from the law of the paths that survive.
//!
//! That law is carried forward from the spot, so one solve serves every strike. Its derivatives in the spot
//! start from (iω)ⁿ in place of 1. Its part at the start is the law with no barrier, and the other parts are
//! what the barriers take away.

use legendre_fourier::Side;
use num_complex::Complex64;

use super::batch::Batch;
use super::corridor::Corridor;
use super::factors::Factors;
use super::grid::Grid;
use super::inverse::{Below, Inverted, with_doubt};
use super::layout::Layout;
use super::projection::Projection;
use super::refine::{Chain, Pass};
use crate::estimate::UNKNOWN;
use crate::exotic::budget::{Accuracy, CashGreeks};
use crate::exotic::continuous::money::{Derivatives, in_money};
use crate::exotic::continuous::stage::Stage;
use crate::exotic::contract::BoundedPut;
use crate::exotic::model::LevyWalk;
use crate::{Error, Estimate};

/// The projections that the iteration between two barriers usually takes, as if each reached every frequency.
const ITERATION_PROJECTIONS: usize = 4;

/// Knock-outs that differ only in their strikes. A value of 1 in each is worth its scale.
///
/// Where an option's `european` value is given, it replaces the part at the start. A law that is nearly an atom
/// makes that part change abruptly when it drifts past the strike, which a Laplace rule resolves only slowly.
pub(in crate::exotic::continuous) fn knock_outs(
    (puts, scales): (&[BoundedPut], &[f64]),
    european: &[Option<CashGreeks>],
    (walk, stages): (LevyWalk, &[Stage]),
    accuracy: Accuracy,
) -> Result<Vec<CashGreeks>, Error> {
    let chain = chain(&puts[0], scales, (walk, stages), accuracy);
    let found = chain.refine(|pass| {
        let (grid, survivors) = (pass.grid, Survivors::new(&puts[0], &chain.layout, pass));
        let below =
            |part: &Inverted| part.0.each_ref().map(|f| Below::new(grid, f, puts[0].is_digital));
        let laws: Vec<Vec<_>> =
            survivors.laws.iter().map(|parts| parts.iter().map(below).collect()).collect();
        let read = |((put, &scale), european): ((&BoundedPut, &f64), &Option<CashGreeks>)| {
            let places = survivors.places.iter().enumerate().skip(usize::from(european.is_some()));
            let parts: Vec<_> = places
                .map(|(at, place)| (at, place - put.strike, grid.weights(place - put.strike)))
                .collect();
            let own = survivors.read(|order, column| {
                let part = |(at, offset, weights): &(usize, f64, Vec<_>)| {
                    let law = &laws[order][*at][column];
                    if put.is_cash { law.mass } else { law.at(*offset, weights) }
                };
                parts.iter().map(part).sum()
            });
            let own = in_money(put, scale, own);
            let known = european.map_or([0.0; 3], |known| known.map(Estimate::value));
            std::array::from_fn(|n| Estimate::new(known[n] + own[n].value(), own[n].error()))
        };
        puts.iter().zip(scales).zip(european).map(read).collect()
    })?;
    let with_errors = |(found, european): (CashGreeks, &Option<CashGreeks>)| {
        let known = european.map_or([0.0; 3], |known| known.map(Estimate::error));
        std::array::from_fn(|n| Estimate::new(found[n].value(), found[n].error() + known[n]))
    };
    Ok(found.into_iter().zip(european).map(with_errors).collect())
}

/// The touch option. With the discount factor D, and the chance F of having knocked, it is worth
/// D(T)F(T) + ∫ rDF dt.
pub(in crate::exotic::continuous) fn touch(
    put: &BoundedPut,
    (walk, stages): (LevyWalk, &[Stage]),
    accuracy: Accuracy,
) -> Result<Vec<CashGreeks>, Error> {
    let scale = [stages.iter().map(Stage::growth).sum::<f64>().exp()];
    let chain = chain(put, &scale, (walk, stages), accuracy);
    chain.refine(|pass| {
        let survivors = Survivors::new(put, &chain.layout, pass);
        let value = survivors.read(|order, column| {
            let parts = survivors.laws[order][1..].iter().chain([&survivors.interest[order]]);
            -parts.map(|part| Grid::at_zero(&part.0[column])).sum::<f64>()
        });
        vec![in_money(put, scale[0], value)]
    })
}

fn chain<'a>(
    put: &BoundedPut,
    scales: &'a [f64],
    (walk, stages): (LevyWalk<'a>, &'a [Stage]),
    accuracy: Accuracy,
) -> Chain<'a> {
    let nearest = put.corridor.iter().map(|level| (put.start - level).abs()).fold(1.0, f64::min);
    let with_greeks = accuracy.demand.with_greeks;
    let edges = put.corridor.iter().filter(|level| level.is_finite()).count();
    let places = if stages.len() > 1 { 1 + edges } else { 1 };
    let each = edges * places + (edges - 1) * ITERATION_PROJECTIONS;
    let projections = 1 + each * if with_greeks { 3 } else { 1 };
    Chain { layout: Layout { walk, stages, nearest, with_greeks }, scales, projections, accuracy }
}

/// The law at maturity of the paths that survive, discounted by the stages but for their growth.
struct Survivors {
    places: Vec<f64>,
    /// For each order of derivative, the part at each place.
    laws: Vec<Vec<Inverted>>,
    /// For a touch option, the integral over time of the rate times the parts at the barriers.
    interest: Vec<Inverted>,
    /// The relative error that iteration has left.
    unsettled: f64,
}

impl Survivors {
    fn new(put: &BoundedPut, layout: &Layout, pass: &Pass) -> Self {
        let (grid, orders) = (pass.grid, if layout.with_greeks { 3 } else { 1 });
        let corridor = Corridor::new(pass, put.start, put.corridor, layout.bandwidth());
        let cut = Projection::new(grid, 0.0, Side::Above);
        let point = |order| {
            Batch::of_real(grid.nodes.iter().map(|&omega| Complex64::new(0.0, omega).powi(order)))
        };
        let mut starts: Vec<_> = (0..orders).map(|order| vec![point(order)]).collect();
        let (mut laws, mut interest) = (Vec::new(), vec![Inverted::zero(grid); starts.len()]);
        let (mut unsettled, mut later_growth) =
            (0.0, layout.stages.iter().map(Stage::growth).sum::<f64>());
        for stage in layout.stages {
            laws = vec![vec![Inverted::zero(grid); corridor.places.len()]; starts.len()];
            later_growth -= stage.growth();
            for nodes in &pass.nodes {
                let factors = Factors::new(grid, &cut, stage, nodes.q);
                let integral =
                    nodes.times(|q| stage.interest * (-later_growth).exp() / (q + stage.growth()));
                for ((start, law), interest) in starts.iter().zip(&mut laws).zip(&mut interest) {
                    let (parts, error) = corridor.survivors(&factors, start, nodes.gain());
                    law.iter_mut().zip(&parts).for_each(|(sum, part)| sum.add(nodes, part));
                    if stage.interest != 0.0 {
                        parts[1..].iter().for_each(|part| interest.add(&integral, part));
                    }
                    unsettled = error.max(unsettled);
                }
            }
            starts = laws.iter().map(|law| law.iter().map(Inverted::batch).collect()).collect();
        }
        Self { places: corridor.places, laws, interest, unsettled }
    }

    /// A `value` of each order of derivative, which is read from each of the [three functions](Inverted).
    fn read(&self, value: impl Fn(usize, usize) -> f64) -> Derivatives {
        std::array::from_fn(|order| match order < self.laws.len() {
            true => {
                let found = with_doubt(|column| value(order, column));
                Estimate::new(
                    found.value(),
                    found.error() + self.unsettled * (1.0 + found.value().abs()),
                )
            }
            false => UNKNOWN,
        })
    }
}
