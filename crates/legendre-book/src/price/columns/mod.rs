//! What each column of a book is read as.
//!
//! [`recognise`] judges each column alone. Here their claims are ranked, and the book is refused
//! if it [`lacks`] an input or leaves a [`scale`] open. [`review`] then points out what has no effect.

mod input;
mod lacks;
mod recognise;
mod review;
mod scale;

use input::Evidence;
pub(super) use input::{Input, Role, echo, pass_through};
use recognise::Candidate;

use super::flags::Flags;
use super::template::Template;
use crate::any_model::AnyFamily;
use crate::error::{Result, refuse};
use crate::notation::name;
use crate::note::note;
use crate::table::Heading;
use crate::vocabulary::product::Product;
use crate::vocabulary::{Name, SIGMA, contracts, hints, parameter_named};
use crate::{Field, Note};

/// Other names so plain that the output replaces them with the field's own. Scripts rely on the
/// output's names, so this list never grows.
const RENAMED: &str = "spotprice underlyingprice strikeprice timetomaturity timetoexpiry tenor \
    interestrate riskfreerate dividendyield divyield type optiontype callput putcall cp cpflag";
/// The day of a trade is the day of a quote, but not the day on which a position is valued.
const NOT_VALUATION: &str = "tradedate";

/// The columns that hold inputs, in the order in which they stand against one another.
pub(super) struct Columns {
    pub(super) inputs: Vec<Input>,
    /// The models that the flag and the first rows give.
    templates: Vec<Template>,
    /// Likewise the products, with repeats.
    products: Vec<Product>,
}

impl Columns {
    pub(super) fn new(heading: &Heading, flags: &Flags, notes: &mut Vec<Note>) -> Result<Self> {
        let candidates: Vec<_> = (0..heading.header.len())
            .map(|column| Candidate::new(heading, flags, column))
            .collect();
        // Which columns are parameters depends on the models, and which are dates on there being a
        // day to count from. A first reading tells both.
        let first = Self::read(heading, flags, &candidates, &|_| None, false);
        let parameter = |title: &str| {
            if first.has(Field::Model) {
                first.any_parameter(title)
            } else {
                first.own_parameter(title)
            }
        };
        let has_date = first.gives(Field::Date, flags);
        let mut columns = Self::read(heading, flags, &candidates, &parameter, has_date);

        columns.refuse_twins(heading)?;
        columns.choose_quotes(&candidates, flags);
        columns.mark_spares(flags);
        for index in 0..columns.inputs.len() {
            let input = columns.inputs[index];
            let Some(field) = input.field().filter(|_| !input.is_spare) else { continue };
            let candidate = &candidates[input.column];
            let is_plain = RENAMED.split_whitespace().any(|key| key == candidate.key)
                && matches!(input.evidence, Evidence::Name(_))
                && !candidate.cells.is_empty()
                && input.code.is_none();
            let is_renamed = field.is_basic() && (is_plain || input.evidence == Evidence::OwnName);
            columns.inputs[index].is_renamed = is_renamed;
            if !flags.is_grid && !flags.request.has_arrays {
                scale::review(heading, flags, candidate, columns.inputs[index], field, notes)?;
            }
            notes.extend(reading_note(candidate, input, field));
        }
        review::review(heading, flags, &candidates, &columns, notes)?;
        Ok(columns)
    }

    fn read(
        heading: &Heading,
        flags: &Flags,
        candidates: &[Candidate],
        parameter: &dyn Fn(&str) -> Option<&'static str>,
        has_date: bool,
    ) -> Self {
        let is_wanted = |(candidate, input): &(&Candidate, Input)| match input.role {
            Role::Field(field) => {
                let is_doubtful = candidate.key == NOT_VALUATION && !input.outranks_flag();
                flags.request.reads(field) && !is_doubtful
            }
            Role::Parameter(_) => flags.request.reads(Field::Model),
        };
        let claims = candidates.iter().filter_map(|c| Some((c, c.input(parameter, has_date)?)));
        let mut inputs: Vec<_> = claims.filter(is_wanted).map(|(_, input)| input).collect();
        let assigned: Vec<_> =
            inputs.iter().filter(|i| i.evidence == Evidence::Assigned).map(|i| i.role).collect();
        inputs.retain(|input| {
            input.evidence == Evidence::Assigned || !assigned.contains(&input.role)
        });
        // A symbol comes last, since it only fills in what no column gives.
        inputs.sort_by_key(|input| (input.field() == Some(Field::Symbol), input.evidence));

        let model = inputs.iter().find(|input| input.field() == Some(Field::Model));
        let mut texts: Vec<_> =
            model.iter().flat_map(|input| &candidates[input.column].cells).collect();
        texts.dedup();
        let read = |text| Template::read(text, heading.decimal, &flags.files).ok();
        let own = texts.into_iter().filter_map(|cell| read(cell.as_text()?));
        let templates = flags.model.iter().cloned().chain(own).collect();

        let named = inputs.iter().filter(|input| input.field() == Some(Field::Contract));
        let cells = named.flat_map(|input| candidates[input.column].cells.iter().copied());
        let named = cells.chain(flags.request.get(Field::Contract)).map(contracts::contract);
        let products = named.filter_map(|named| Some(named.ok()?.0.product)).collect();
        Self { templates, products, inputs }
    }

    /// Whether the flag or one of the first rows has a product that passes `test`.
    pub(super) fn has_product(&self, test: impl Fn(Product) -> bool) -> bool {
        self.products.iter().any(|&product| test(product))
    }

    /// The parameter of this name among those of the models that have been seen.
    fn own_parameter(&self, title: &str) -> Option<&'static str> {
        let names =
            || self.templates.iter().flat_map(|t| t.family().parameters()).map(|p| p.name());
        let exact = names().find(|name| name.eq_ignore_ascii_case(title));
        exact.or_else(|| names().find(|name| name::same_word(name, title)))
    }

    /// The same among those of any model. Unless one is seen to have it, `rates` is more likely a slip
    /// for `rate`, which must be pointed out.
    fn any_parameter(&self, title: &str) -> Option<&'static str> {
        parameter_named(title).filter(|&name| {
            let mut of_blocks = AnyFamily::all().flat_map(AnyFamily::parameters);
            hints::resembles(title).or_else(|| hints::suggests(title)).is_none()
                || of_blocks.any(|parameter| parameter.name() == name)
                || self.own_parameter(title).is_some()
        })
    }

    /// Whether a column holds `field`.
    pub(super) fn has(&self, field: Field) -> bool {
        self.inputs.iter().any(|input| input.field() == Some(field))
    }

    /// The columns of the inputs other than the contract and its quotes.
    pub(super) fn shared(&self) -> Vec<usize> {
        let is_own = |field: Field| {
            let is_running = (Field::WithToday..=Field::Extreme).contains(&field);
            field.is_price()
                || is_running
                || matches!(field, Field::Strike | Field::Contract | Field::Symbol)
        };
        let shared = self.inputs.iter().filter(|i| !i.is_spare && !i.field().is_some_and(is_own));
        shared.map(|input| input.column).collect()
    }

    pub(super) fn gives(&self, field: Field, flags: &Flags) -> bool {
        self.has(field) || flags.gives(field)
    }

    fn refuse_twins(&self, heading: &Heading) -> Result<()> {
        let own = || self.inputs.iter().filter(|input| input.evidence == Evidence::OwnName);
        for second in own() {
            let Some(field) = second.field().filter(|field| field.is_basic()) else { continue };
            if let Some(first) =
                own().find(|first| first.role == second.role && first.column < second.column)
            {
                let (first, second) = (first.column + 1, second.column + 1);
                refuse!(
                    Invalid,
                    "{}: columns {first} and {second} are both {field}; rename one, \
                     or choose with --column {field}={first}",
                    heading.name
                );
            }
        }
        Ok(())
    }

    /// Keeps one price, and none if it is only a last trade beside a bid and an ask.
    fn choose_quotes(&mut self, candidates: &[Candidate], flags: &Flags) {
        let has_bid_and_ask = self.gives(Field::Bid, flags) && self.gives(Field::Ask, flags);
        let rank = |key| Name::plain(key).map(|name| name.rank);
        let mut seen = Vec::new();
        self.inputs.retain(|input| {
            let Some(field) = input.field().filter(|field| field.is_price()) else { return true };
            let is_stale = rank(&candidates[input.column].key) > rank("price");
            let yields =
                field == Field::Price && has_bid_and_ask && is_stale && !input.outranks_flag();
            let is_kept = !yields && !seen.contains(&field);
            seen.push(field);
            is_kept
        });
    }

    /// Marks the columns whose field something else already gives.
    fn mark_spares(&mut self, flags: &Flags) {
        let gives = |field| self.gives(field, flags);
        let is_spare = |(index, input): (usize, &Input)| {
            let is_second = self.inputs[..index].iter().any(|other| other.role == input.role);
            let Some(field) = input.field() else { return false };
            is_second
                || !input.outranks_flag() && flags.gives(field)
                || match field {
                    Field::Expiry | Field::Date => gives(Field::Maturity),
                    Field::Discount => gives(Field::Rate),
                    Field::Forward => {
                        [Field::Spot, Field::Rate, Field::Dividend].into_iter().all(gives)
                    }
                    Field::Vol => !self.templates.iter().any(|template| template.lacks(SIGMA)),
                    _ => false,
                }
        };
        let spares: Vec<_> = self.inputs.iter().enumerate().map(is_spare).collect();
        self.inputs.iter_mut().zip(spares).for_each(|(input, is_spare)| input.is_spare = is_spare);
        let is_dated =
            [Field::Expiry, Field::CashDividends].iter().any(|&field| self.gives(field, flags));
        if !is_dated && !self.has(Field::Symbol) {
            self.inputs.retain(|input| input.field() != Some(Field::Date));
        }
    }
}

/// How a column that does not have its field's own name is read.
fn reading_note(candidate: &Candidate, input: Input, field: Field) -> Option<Note> {
    let title = candidate.title;
    match input.evidence {
        Evidence::Assigned | Evidence::OwnName => None,
        _ if field == Field::Symbol => {
            Some(note!(Reading, "reading the column '{title}' as option symbols"))
        }
        Evidence::Values => Some(note!(
            Doubt,
            "reading the column '{title}' as {field}, for its values; --column {} leaves it out",
            name::flag_value("none", title)
        )),
        _ if candidate.cells.is_empty() => None,
        _ => Some(note!(Reading, "reading the column '{title}' as {field}")),
    }
}
