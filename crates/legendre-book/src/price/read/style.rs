//! Which kind of contract a row is. To add a kind, add it to [`Style`], here and to the engine.

use legendre_pricer::exotic::Knock;

use crate::price::doubts::{Doubts, Topic};
use crate::price::inputs::{Given, Inputs, missing};
use crate::price::terms::{Dates, Exact, Style};
use crate::vocabulary::product::{Named, Product};
use crate::vocabulary::words::Exercise;
use crate::{Cell, Field};

/// The fields that make a European option a quanto.
const OF_QUANTOS: [Field; 4] = [Field::ForeignRate, Field::FxSigma, Field::FxRho, Field::FxFixed];

/// The optional fields of a double barrier. A single one lacks the first.
static OF_BARRIERS: [Field; 3] = [Field::UpperBarrier, Field::Rebate, Field::Dates];

/// The fields that only some kinds use, and those kinds.
const OPTIONAL: &[(&[Field], &str)] = {
    use Field::*;
    &[
        (&[Dates], "exercise bermudan, a barrier or a contract on a path"),
        (&[Degree, Harmonics, Width], "method paper"),
        (&[UpperBarrier], "knock double-out or double-in"),
        (&[Rebate], "a barrier"),
        (&[WithToday], "an Asian or a lookback"),
        (&[PastAverage], "an Asian, a cliquet or a variance contract"),
        (&[PastFixings], "an Asian, a cliquet or a variance contract, with a number of dates"),
        (&[PastYears], "an Asian with dates continuous"),
        (&[Extreme], "a lookback"),
        (&[LocalFloor, LocalCap, GlobalFloor, GlobalCap], "a cliquet"),
        (&[Spot2, Dividend2], "a spread"),
    ]
};

pub(super) fn settle(inputs: &Inputs, named: Named, doubts: &mut Doubts) -> Result<Style, String> {
    let exercise = exercise(inputs, doubts);
    let is_paper = inputs.get(Field::Method) == Some(Given::IsPaper(true));
    let has_barrier = inputs.has(Field::Knock) || inputs.has(Field::Barrier);
    let is_quanto = OF_QUANTOS.iter().any(|&field| inputs.bears(field));
    let start = inputs.number(Field::Start);
    let features = [
        (is_paper, "method paper"),
        (exercise != Exercise::European, "early exercise"),
        (has_barrier, "a barrier"),
        (start.is_some(), "a forward start"),
        (is_quanto, "a quanto's foreign_rate, fx_sigma, fx_rho or fx_fixed"),
    ];
    let asked = features.iter().filter(|(is_asked, _)| *is_asked).map(|feature| feature.1);
    let mut asked =
        (named.product != Product::Plain).then(|| named.name()).into_iter().chain(asked);
    if let (Some(one), Some(other)) = (asked.next(), asked.next()) {
        return Err(format!("{one} cannot be combined with {other}"));
    }

    let count = |field| inputs.require(field).map(|count| count as usize);
    let (style, used): (_, &[Field]) = match (named.product, exercise, start) {
        (Product::Spread, ..) => (Style::Spread, &[Field::Spot2, Field::Dividend2]),
        (Product::Plain, Exercise::Bermudan, _) => match dates(inputs)? {
            Dates::Count(dates) => (Style::Bermudan { dates }, &[Field::Dates]),
            Dates::Continuous => {
                let why = "a Bermudan option needs a number; at every time, exercise is american";
                return Err(Field::Dates.fault("continuous".into(), why));
            }
        },
        (Product::Plain, Exercise::American, _) => (Style::American, &[]),
        (Product::Plain, _, Some(start)) => (Style::ForwardStart { start: start.into() }, &[]),
        _ if has_barrier => barrier(inputs)?,
        _ if is_quanto => (quanto(inputs)?, &[]),
        _ if is_paper => {
            let (degree, harmonics) = (count(Field::Degree)?, count(Field::Harmonics)?);
            let width = inputs.number(Field::Width).map(Exact::from);
            (
                Style::Paper { degree, harmonics, width },
                &[Field::Degree, Field::Harmonics, Field::Width],
            )
        }
        (Product::Plain, ..) => (Style::European, &[]),
        (product, ..) => {
            let dates = dates(inputs)?;
            (Style::Path { product, dates }, super::path::fields(product, dates))
        }
    };
    review_unused(inputs, used, doubts).map(|()| style)
}

/// Refuses a term that the row's contract cannot use. The older inputs only get a warning, as scripts
/// rely on such rows being priced.
fn review_unused(inputs: &Inputs, used: &[Field], doubts: &mut Doubts) -> Result<(), String> {
    for &(fields, need) in OPTIONAL {
        for &field in fields.iter().filter(|&&field| inputs.has(field) && !used.contains(&field)) {
            match inputs.get(field) {
                _ if !field.is_term() => doubts.raise(Topic::Unused(field), || {
                    format!("{field} has no effect without {need}")
                }),
                _ if !inputs.bears(field) => {}
                given => {
                    let cell = match given {
                        Some(Given::Number(number)) => Cell::Number(number),
                        Some(Given::Curve(_)) => Cell::Text("a curve"),
                        _ => Cell::Text("true"),
                    };
                    return Err(field.fault(cell, format_args!("it needs {need}")));
                }
            }
        }
    }
    Ok(())
}

fn dates(inputs: &Inputs) -> Result<Dates, String> {
    match inputs.get(Field::Dates) {
        Some(Given::Continuous) => Ok(Dates::Continuous),
        _ => inputs.require(Field::Dates).map(|count| Dates::Count(count as usize)),
    }
}

fn barrier(inputs: &Inputs) -> Result<(Style, &'static [Field]), String> {
    let knock = match inputs.get(Field::Knock) {
        Some(Given::Knock(knock)) => knock,
        _ => return inputs.require(Field::Barrier).and(Err(missing(Field::Knock))),
    };
    let (level, upper, used): (_, _, &[Field]) = match knock {
        Knock::DoubleOut | Knock::DoubleIn => {
            (Field::Barrier, Some(Field::UpperBarrier), &OF_BARRIERS)
        }
        // A book of several kinds may have a column for each side.
        Knock::UpOut | Knock::UpIn
            if !inputs.has(Field::Barrier) && inputs.bears(Field::UpperBarrier) =>
        {
            (Field::UpperBarrier, None, &OF_BARRIERS)
        }
        _ => (Field::Barrier, None, &OF_BARRIERS[1..]),
    };
    let read = |field| inputs.require(field).map(Exact::from);
    let (level, upper) = (read(level)?, upper.map(read).transpose()?);
    let rebate = inputs.number(Field::Rebate).unwrap_or(0.0).into();
    Ok((Style::Barrier { dates: dates(inputs)?, knock, level, upper, rebate }, used))
}

/// A `foreign_rate` alone is more likely that of an option on a currency.
fn quanto(inputs: &Inputs) -> Result<Style, String> {
    if !inputs.has(Field::FxSigma) && !inputs.has(Field::FxRho) && inputs.has(Field::ForeignRate) {
        return Err(
            "foreign_rate is for a quanto, which needs fx_sigma and fx_rho too; for an option \
                    on a currency, give its rate as dividend"
                .into(),
        );
    }
    Ok(Style::Quanto {
        fx_sigma: inputs.require(Field::FxSigma)?.into(),
        fx_rho: inputs.require(Field::FxRho)?.into(),
        fx_fixed: inputs.number(Field::FxFixed).unwrap_or(1.0).into(),
    })
}

/// The style in its own field, or else in the contract's name.
fn exercise(inputs: &Inputs, doubts: &mut Doubts) -> Exercise {
    let named = match inputs.get(Field::Contract) {
        Some(Given::Contract(_, named)) => named,
        _ => None,
    };
    let Some(Given::Exercise(own)) = inputs.get(Field::Exercise) else {
        return named.unwrap_or_default();
    };
    if let Some(named) = named.filter(|&named| named != own) {
        let [own, named] = [own, named].map(|style| style.names()[0]);
        let message = || format!("exercise {own} stands, though the contract is called {named}");
        doubts.raise(Topic::Overruled(Field::Exercise), message);
    }
    own
}
