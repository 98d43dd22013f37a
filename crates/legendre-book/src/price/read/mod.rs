//! From the cells of a row to the trade that they describe.
//!
//! The [`cells`] are laid over the flags. [`clock`], [`carry`], [`style`], [`strike`], [`path`] and [`models`] then each settle
//! one part of the trade from the inputs that bear on it.

mod carry;
mod cells;
mod clock;
mod models;
mod path;
mod strike;
mod style;

use std::sync::Arc;

use foldhash::HashMap;
use legendre_pricer::Payoff;

use super::columns::Columns;
use super::doubts::{Doubts, Topic};
use super::flags::Flags;
use super::inputs::{Given, Inputs, missing};
use super::parser::Parser;
use super::request::Task;
use super::terms::{Quote, Second, Style, Terms, Trade};
use crate::any_model::AnyModel;
use crate::error::Result;
use crate::model::FittedModel;
use crate::note::note;
use crate::table::{Heading, Row};
use crate::vocabulary::product::{Named, Product};
use crate::{DateOrder, Field, Note};
use cells::Cells;
use models::Models;

/// What is needed to read any row of a book.
pub(super) struct Reader<'a> {
    pub(super) heading: Heading,
    pub(super) flags: Flags<'a>,
    pub(super) columns: Columns,
    /// With a table, the spots at which each row is priced, as written and as numbers.
    pub(super) ladder: Vec<(String, f64)>,
    date_order: Option<DateOrder>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(heading: Heading, flags: Flags<'a>, notes: &mut Vec<Note>) -> Result<Self> {
        let mut columns = Columns::new(&heading, &flags, notes)?;
        if !columns.has_product(Product::has_any_strike) && !columns.gives(Field::Knock, &flags) {
            flags.require_positive_strikes()?;
        }
        let spots = flags.lists.iter().filter(|_| !flags.is_grid).flat_map(|(_, items)| items);
        let ladder = spots.map(|item| Ok((item.clone(), Field::Spot.read(item)?)));
        let ladder: Vec<_> = ladder.collect::<Result<_>>()?;
        if !ladder.is_empty() {
            for input in columns.inputs.extract_if(.., |input| input.field() == Some(Field::Spot)) {
                let title = &heading.header[input.column];
                notes.push(note!(Ignored, "the ladder in --spot replaces the column '{title}'"));
            }
        }
        if flags.is_ladder() && (columns.has(Field::Forward) || flags.gives(Field::Forward)) {
            notes.push(note!(
                Doubt,
                "forward is given, so it does not move with the ladder in --spot"
            ));
        }
        let date_order = flags
            .request
            .conventions
            .date_order
            .or_else(|| clock::shown_order(&heading, &columns, &flags));
        Ok(Self { heading, flags, columns, ladder, date_order })
    }

    /// Starts on some consecutive rows.
    pub(super) fn start(&self) -> Reading<'_> {
        let (parser, models) =
            (self.flags.parser(), Models::new(&self.flags, &self.columns, &self.heading));
        Reading { reader: self, parser, models, markets: HashMap::default() }
    }
}

/// Reads consecutive rows on one thread, and keeps what they have in common.
pub(super) struct Reading<'a> {
    reader: &'a Reader<'a>,
    parser: Parser<'a>,
    models: Models<'a>,
    markets: HashMap<&'a str, Result<Arc<FittedModel>, String>>,
}

impl<'a> Reading<'a> {
    /// The trade in `row` at one rung of the ladder, or why it holds none.
    pub(super) fn trade(&mut self, row: Row<'a>, rung: usize) -> Result<Trade, String> {
        let Reader { heading, flags, columns, ladder, date_order } = self.reader;
        if let Some(fault) = row.fault(heading.header.len()) {
            return Err(fault);
        }
        self.parser.doubts.line = row.line();
        let mut inputs = flags.inputs;
        if let Some(&(_, spot)) = ladder.get(rung) {
            inputs.set(Field::Spot, Given::Number(spot));
        }
        Cells { heading, flags, parser: &mut self.parser }.lay(
            &columns.inputs,
            row,
            &mut inputs,
        )?;

        let (model, quote) = match flags.request.task {
            Task::Price => {
                (Some(self.models.of(inputs.text(Field::Model), row, &mut self.parser)?), None)
            }
            Task::Implied => (None, Some(quote(&inputs)?)),
        };
        let Parser { files, curves, doubts, .. } = &mut self.parser;
        let named = inputs.text(Field::Market).map(|path| {
            let fit = self.markets.entry(path).or_insert_with(|| files.fit(path)).as_ref();
            let market = fit
                .map_err(String::clone)
                .and_then(|fit| fit.market.as_ref().map_err(|e| e.to_string()));
            market.map_err(|why| Field::Market.fault(path.into(), why))
        });
        let of_model = model.and_then(|model| self.models.market(model));
        let named = named.transpose()?;
        let fitted = carry::fitted_market(&inputs, named, of_model, flags.is_ladder(), doubts);

        let maturity = clock::maturity(&inputs, *date_order, doubts)?;
        let mut cash = clock::cash_dividends(&inputs, *date_order, doubts)?;
        let contract = match inputs.get(Field::Contract) {
            Some(Given::Contract(contract, _)) => contract,
            _ => {
                if columns.has(Field::Contract) {
                    doubts.raise(Topic::NoContract, || {
                        "contract is empty, so the row is taken for a call".into()
                    });
                }
                Named::plain(Payoff::Call)
            }
        };
        let style = style::settle(&inputs, contract, doubts);
        let has_level = fitted.is_some() || inputs.has(Field::Spot) || inputs.has(Field::Forward);
        if contract.product.has_notional() && !has_level {
            inputs.set(Field::Spot, Given::Number(1.0));
        }
        // A fit's European prices need only its forwards. Early exercise also needs the dividends that
        // those allow for, unless the row has its own.
        let is_early = matches!(style, Ok(Style::American | Style::Bermudan { .. }));
        let has_own = [Field::CashDividends, Field::Dividend, Field::Forward]
            .iter()
            .any(|&field| inputs.has(field));
        if let Some(market) =
            named.or(of_model).filter(|_| fitted.is_some() && is_early && !has_own)
        {
            cash.clone_from(&market.cash_dividends);
        }
        let carry = carry::settle(&inputs, curves, fitted.as_deref(), (maturity, &cash), doubts)?;
        let style = style?;
        let second = carry::second(&inputs, curves, (&carry, style), doubts)?
            .map(|own| Second(Arc::new(own)));
        let terms = Terms { carry, second, maturity: maturity.into(), style };
        let contract = strike::settle(&inputs, contract, &terms, doubts)?;
        let path = match terms.style {
            Style::Path { product, dates } => {
                Some(path::settle(&inputs, (product, dates), contract, terms.carry.spot, doubts)?)
            }
            _ => None,
        };
        Ok(Trade { model, quote, terms, contract, path })
    }

    /// The model that a [`Trade`] points to.
    pub(super) fn model(&self, index: usize) -> &AnyModel {
        self.models.get(index)
    }

    pub(super) fn finish(self) -> Doubts {
        self.parser.doubts
    }
}

/// The market's price, or else the middle of its bid and ask.
fn quote(inputs: &Inputs) -> Result<Quote, String> {
    let [price, bid, ask] =
        [Field::Price, Field::Bid, Field::Ask].map(|field| inputs.number(field));
    let price = match (price, bid, ask) {
        (Some(price), ..) => price,
        (None, Some(bid), Some(ask)) if bid > ask => {
            return Err(format!("bid {bid} is above ask {ask}"));
        }
        (None, Some(bid), _) if bid < 0.0 => return Err(format!("bid {bid} is below 0")),
        (None, Some(bid), Some(ask)) => 0.5 * bid + 0.5 * ask,
        (None, Some(_), None) => return Err(missing(Field::Ask)),
        (None, None, Some(_)) => return Err(missing(Field::Bid)),
        (None, None, None) => return Err(missing(Field::Price)),
    };
    Ok(Quote { price, bid, ask })
}
