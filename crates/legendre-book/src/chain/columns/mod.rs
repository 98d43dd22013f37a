//! Which column holds what, judged from the header and the first rows.

mod dated;
mod guess;
mod labels;
mod matrix;
mod sides;
mod survey;

use std::cmp::Reverse;

use legendre_calibrate::Side;

use super::leg::Leg;
use super::options::{Options, QuoteKind};
use crate::error::{Result, refuse};
use crate::notation::name::{closest, flag_value};
use crate::note::note;
use crate::table::Heading;
use crate::vocabulary::Name;
use crate::{Field, Note};
use survey::Survey;

/// How the options of a chain lie in its rows.
pub(super) struct ChainLayout {
    /// At least one.
    pub(super) legs: Vec<Leg>,
    pub(super) quotes: QuoteKind,
    /// Whether the column of the quotes' day was found by its values.
    pub(super) is_date_guessed: bool,
}

impl ChainLayout {
    pub(super) fn find(
        heading: &Heading,
        options: &Options,
        notes: &mut Vec<Note>,
    ) -> Result<Self> {
        let survey = &mut Survey::new(heading, notes);
        guess::refine(survey);
        guess::by_code(survey);
        guess::by_values(survey);
        guess::by_words(survey, options);
        labels::find_underlying(survey, options);
        let matrix = match survey.has_quotes() {
            true => Vec::new(),
            false => matrix::legs(survey, &leg(survey, None), options),
        };
        if matrix.is_empty() {
            dated::guess(survey, options);
        }
        labels::review(survey, options);
        sides::tell_twins_apart(survey)?;
        sides::prefer_rows(survey);
        sides::find_vols(survey, options);

        let sided = sides::named(survey).into_iter().map(|side| leg(survey, Some(side))).collect();
        let mut choices = vec![matrix, sided, vec![leg(survey, None)]];
        choices.retain(|legs| !legs.is_empty());
        require_strike(heading, &choices[0])?;
        let (legs, quotes) = choose(survey, &choices, options)?;
        let date = legs[0].column(Field::Date);
        let is_date_guessed = date.is_some_and(|column| survey.guessed.contains(&column));
        Ok(Self { legs: legs.to_vec(), quotes, is_date_guessed })
    }
}

/// The leg of the columns for `side`, with those that belong to neither side.
fn leg(survey: &Survey, side: Option<Side>) -> Leg {
    // Beside a call and a put, a `price` of neither is the underlying's.
    let is_shared = |name: &Name| name.side.is_none() && !name.field.is_premium();
    let mut own = survey.named.clone();
    own.retain(|(_, name)| name.side == side || is_shared(name));
    // The best column for a field comes last, and so replaces the others.
    own.sort_by_key(|&(column, name)| (name.side.is_some(), Reverse((name.rank, column))));
    let columns = own.into_iter().map(|(column, name)| (name.field, column)).collect();
    Leg { side, columns, codes: survey.codes.clone(), in_header: None }
}

fn require_strike(heading: &Heading, legs: &[Leg]) -> Result<()> {
    if legs.iter().all(|leg| leg.has(Field::Strike) || leg.has(Field::Symbol)) {
        return Ok(());
    }
    match heading.header.iter().find(|title| closest(title, ["strike"]).is_some()) {
        Some(title) => refuse!(
            Missing(Field::Strike),
            "it has no column `strike`; if {title:?} is meant to be it, pass --column {}",
            flag_value("strike", title)
        ),
        None => refuse!(
            Missing(Field::Strike),
            "it has no column `strike` and no option symbols; name one with --column strike=NAME{}",
            heading.header.iter().find(|title| !title.is_ascii()).map_or(String::new(), |title| {
                format!(", or if {title:?} is garbled, pass an --encoding such as gbk")
            })
        ),
    }
}

/// The legs and the kind of quote to fit: one that the user named, or else the first that every
/// leg has and, for prices, knows the side of.
fn choose<'a>(
    survey: &mut Survey,
    choices: &'a [Vec<Leg>],
    options: &Options,
) -> Result<(&'a [Leg], QuoteKind)> {
    let kinds = options.quotes.as_ref().map_or(QuoteKind::ALL, std::slice::from_ref);
    let all = choices.iter().flat_map(|legs| kinds.iter().map(move |&kind| (&legs[..], kind)));
    let mut present: Vec<_> = all.collect();
    present.retain(|(legs, kind)| legs.iter().all(|leg| kind.fields().iter().all(|&f| leg.has(f))));
    present.sort_by_key(|(legs, kind)| {
        let columns = || kind.fields().iter().filter_map(|&field| legs[0].column(field));
        let is_named = columns().any(|column| survey.heading.is_assigned(column));
        let is_found =
            *kind == QuoteKind::BidAskVol && columns().any(|at| survey.guessed.contains(&at));
        !(is_named || is_found)
    });

    let has_side = options.contract.is_some() || sides::is_in_rows(survey);
    let (usable, sideless): (Vec<_>, Vec<_>) = present
        .into_iter()
        .partition(|(legs, kind)| has_side || legs[0].side.is_some() || !kind.are_prices());
    let title = |&(legs, kind): &(&[Leg], QuoteKind)| {
        legs[0].column(kind.fields()[0]).map_or("", |column| survey.title(column))
    };
    match (usable.first(), sideless.first().map(title)) {
        (Some(chosen), Some(passed)) if chosen.0.len() == 1 => {
            let fitted = title(chosen);
            survey.notes.push(note!(
                Reading,
                "fitting {fitted:?}, since nothing says which prices in {passed:?} are of calls and \
                 which of puts; --contract or --column contract=NAME would"
            ));
            Ok(*chosen)
        }
        (Some(chosen), _) => Ok(*chosen),
        (None, Some(passed)) => refuse!(
            Missing(Field::Contract),
            "it does not say which prices in {passed:?} are of calls and which of puts; name the \
             column with --column contract=NAME, or pass --contract call or --contract put; if they \
             are volatilities, pass --quotes bid-ask-vol or --quotes vol"
        ),
        (None, None) if options.quotes.is_some() => refuse!(
            Missing(kinds[0].fields()[0]),
            "it lacks the columns that --quotes asks for; name them as in --column {}=NAME",
            kinds[0].fields()[0]
        ),
        (None, None) => refuse!(
            Missing(Field::Price),
            "it has no quotes; it needs columns `bid` and `ask`, or `price`, or `implied_vol`, \
             or name them as in --column price=NAME"
        ),
    }
}
