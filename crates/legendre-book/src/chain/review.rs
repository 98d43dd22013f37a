//! What to tell the user of the quotes that were chosen and of the fit to them, with the remedy.

use legendre_calibrate::{Chain, Concern, Fit, Loss, Reason, Status, Weights};

use super::entry::Entry;
use super::options::Options;
use crate::notation::name::flag_value;
use crate::note::note;
use crate::vocabulary::hints;
use crate::{Field, Note};

/// Adds a warning to `notes` for each of `Fit::concerns`, with what to try.
pub fn review(fit: &Fit, notes: &mut Vec<Note>) {
    let concerns = fit.concerns().into_iter();
    notes.extend(concerns.map(|concern| note!(Doubt, "{concern}; {}", remedy(concern, fit))));
}

fn remedy(concern: Concern, fit: &Fit) -> String {
    let favours_wings = (fit.loss(), fit.weights()) == (Loss::Vol, Weights::Equal);
    match concern {
        Concern::NotConverged => "this is the best model it found; try another --seed".into(),
        Concern::WorkLimit => {
            "this is the best model it found; hold some parameters with --fix, fit \
                               fewer expiries with --max-days, or go on from it with --local"
                .into()
        }
        Concern::MissesTheMoney { .. } if favours_wings => {
            "equal weights let the far wings pull it away; try --weights vega or --min-delta 0.05"
                .into()
        }
        Concern::AtBound(parameter) if parameter.status() != Status::AtJointBound => format!(
            "widen any --bound on it, hold it with --fix {}=VALUE, or try another model",
            parameter.name()
        ),
        Concern::Implausible { parameter, typical: (low, high), .. } => {
            let name = parameter.name();
            format!(
                "add longer expiries, or hold it with --fix {name}=VALUE or --bound {name}={low}:{high}"
            )
        }
        _ => "look at the quotes with --plot, then choose fewer with --moneyness, --min-delta, \
              --min-days or --max-days, or try a model with more parameters"
            .into(),
    }
}

/// The flag that would keep the quotes dropped for `reason`.
pub(super) fn way_back(reason: Reason) -> Option<&'static str> {
    Some(match reason {
        Reason::Expired => "check --date",
        Reason::NearExpiry => "--min-days admits shorter options",
        Reason::FarExpiry => "--max-days admits longer options",
        Reason::NoBid => "--quotes price or --quotes vol fits other columns",
        Reason::NoPrice => "--quotes or --column fits other columns",
        Reason::NoForward => "pass --spot, with --rate and --dividend, or --column spot=NAME",
        Reason::InTheMoney => "--in-the-money keeps those in the money",
        Reason::Moneyness => "--moneyness is the strike over the forward, as in 0.8:1.2",
        _ => return None,
    })
}

/// Notes the inputs that have no effect.
pub(super) fn inputs(entries: &[Entry], options: &Options, notes: &mut Vec<Note>) {
    let flags = [
        (Field::Spot, options.spot.is_some()),
        (Field::Rate, options.rate.is_some()),
        (Field::Dividend, options.dividend.is_some()),
        (Field::CashDividends, options.cash_dividends.is_some()),
        (Field::Contract, options.contract.is_some()),
    ];
    for (field, _) in flags.into_iter().filter(|&(field, given)| given && entries[0].leg.has(field))
    {
        let (title, flag) = (entries[0].title(field), field.name().replace('_', "-"));
        notes.push(note!(
            Reading,
            "the file has the column {title:?}, which --{flag} does not replace"
        ));
    }
}

/// Notes what was assumed or lost for want of a forward. `entry` is any of the chain's.
pub(super) fn forwards(chain: &Chain, entry: Entry, options: &Options, notes: &mut Vec<Note>) {
    if let Some((reason, count)) = chain.dropped().find(|&(reason, _)| reason == Reason::NoForward)
    {
        notes.push(note!(
            Reading,
            "{count} quotes have no forward; {}",
            way_back(reason).unwrap_or_default()
        ));
    }
    let lacks = |fields: &[Field]| entry.leg.first(fields).is_none();
    let rate = options.rate.is_none() && lacks(&[Field::Rate, Field::Discount]);
    let is_given = options.dividend.is_some() || options.cash_dividends.is_some();
    let dividend = !is_given && lacks(&[Field::Dividend, Field::CashDividends, Field::Forward]);
    let flags: Vec<_> =
        rate.then_some("--rate").into_iter().chain(dividend.then_some("--dividend")).collect();
    if !flags.is_empty() && !chain.quotes().iter().all(|quote| chain.is_implied(quote.expiry())) {
        let flags = flags.join(" and ");
        notes.push(note!(Reading, "taking 0 for {flags} where put-call parity gives no forward"));
        let lacking = rate.then_some([Field::Rate, Field::Discount]).into_iter();
        let lacking = lacking.chain(dividend.then_some([Field::Dividend, Field::Forward]));
        notes.extend(lacking.flatten().filter_map(|field| overlooked(entry, field)));
    }
}

/// A warning if a column that is not read has a name that suggests `field`.
fn overlooked(Entry { heading, leg, .. }: Entry, field: Field) -> Option<Note> {
    let is_read =
        |column| heading.is_assigned(column) || leg.columns.values().any(|&at| at == column);
    let mut unread = heading.header.iter().enumerate().filter(|&(column, _)| !is_read(column));
    let (_, title) = unread.find(|(_, title)| hints::suggests(title) == Some(field))?;
    let flag = flag_value(field.name(), title);
    Some(note!(
        Ignored,
        "the column {title:?} is not read; if it is the {field}, pass --column {flag}"
    ))
}
