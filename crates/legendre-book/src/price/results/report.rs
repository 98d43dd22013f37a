//! The columns that come out of a book.

use super::sensitivities::Sensitivities;
use crate::Field;
use crate::price::columns::Input;
use crate::price::greeks::{GreekChoice, GreekColumn};
use crate::price::read::Reader;
use crate::price::request::Task;

/// A column of results.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Figure {
    Price,
    Error,
    ImpliedVol,
    BidVol,
    AskVol,
    Greek(GreekColumn),
    Status,
    Reason,
}

impl Figure {
    pub(super) fn name(self) -> String {
        match self {
            Self::Price => "price",
            Self::Error => "error",
            Self::ImpliedVol => "implied_vol",
            Self::BidVol => Field::BidVol.name(),
            Self::AskVol => Field::AskVol.name(),
            Self::Greek(greek) => return greek.to_string(),
            Self::Status => "status",
            Self::Reason => "reason",
        }
        .into()
    }
}

/// The columns of the output: a ladder's spot, the table's own, and the results.
pub(in crate::price) struct Report {
    pub(in crate::price) names: Vec<String>,
    /// What each of the table's own is read as.
    pub(super) inputs: Vec<Option<Input>>,
    pub(super) figures: Vec<Figure>,
    pub(in crate::price) sensitivities: Sensitivities,
}

impl Report {
    /// The `sensitivities` count only if all the Greeks are asked for.
    pub(in crate::price) fn new(reader: &Reader, sensitivities: Sensitivities) -> Self {
        let has_all = matches!(reader.flags.request.greeks, GreekChoice::All);
        let sensitivities = if has_all { sensitivities } else { Sensitivities::default() };
        let figures = figures(reader, &sensitivities);
        let ladder = (!reader.ladder.is_empty()).then(|| Field::Spot.to_string());
        let added: Vec<_> = figures.iter().map(|figure| figure.name()).collect();

        let header = &reader.heading.header;
        let mut inputs = vec![None; header.len()];
        reader.columns.inputs.iter().for_each(|&input| inputs[input.column] = Some(input));
        let own = header.iter().zip(&inputs).map(|(name, input)| {
            match input.filter(|input| input.is_renamed).and_then(Input::field) {
                Some(field) => field.to_string(),
                None if added.iter().chain(&ladder).any(|taken| taken == name) => {
                    set_aside(name, header)
                }
                None => name.clone(),
            }
        });
        let names = ladder.iter().cloned().chain(own).chain(added.iter().cloned()).collect();
        Self { names, inputs, figures, sensitivities }
    }

    /// The names of the results.
    pub(super) fn figure_names(&self) -> &[String] {
        &self.names[self.names.len() - self.figures.len()..]
    }
}

fn figures(reader: &Reader, sensitivities: &Sensitivities) -> Vec<Figure> {
    let request = &reader.flags.request;
    let gives = |field| reader.columns.gives(field, &reader.flags);
    let mut figures = Vec::new();
    if request.task == Task::Implied {
        figures.push(Figure::ImpliedVol);
        figures.extend(gives(Field::Bid).then_some(Figure::BidVol));
        figures.extend(gives(Field::Ask).then_some(Figure::AskVol));
    } else {
        figures.extend([Figure::Price, Figure::Error]);
        figures.extend(request.implied_vol.then_some(Figure::ImpliedVol));
    }
    let [early, late] = match (&request.greeks, request.task) {
        (GreekChoice::Only(greeks), _) => [greeks.clone(), Vec::new()],
        (GreekChoice::All, Task::Implied) => {
            [[&GreekColumn::OF_MARKET[..], &[GreekColumn::Vega]].concat(), Vec::new()]
        }
        (GreekChoice::All, Task::Price) => all_greeks(sensitivities, gives(Field::Spot2)),
    };
    figures.extend(early.into_iter().map(Figure::Greek).chain([Figure::Status]));
    figures.extend((request.implied_vol || !request.greeks.is_empty()).then_some(Figure::Reason));
    figures.extend(late.into_iter().map(Figure::Greek));
    figures
}

/// The Greeks that come before the status, and those after the reason. Scripts count the columns up to
/// there, so any new one goes last.
fn all_greeks(sensitivities: &Sensitivities, has_spreads: bool) -> [Vec<GreekColumn>; 2] {
    let [early, late] = [&sensitivities.early, &sensitivities.late]
        .map(|names| names.iter().copied().map(GreekColumn::Sensitivity));
    let of_spreads = GreekColumn::OF_SPREADS.into_iter().filter(|_| has_spreads);
    [
        GreekColumn::OF_MARKET.into_iter().chain(early).collect(),
        [GreekColumn::Vega].into_iter().chain(of_spreads).chain(late).collect(),
    ]
}

/// A new name for a column of the book that has the name of a result, such as a market `price`.
fn set_aside(name: &str, names: &[String]) -> String {
    let mut renamed = format!("input_{name}");
    while names.contains(&renamed) {
        renamed.insert_str(0, "input_");
    }
    renamed
}
