//! The flags that give inputs. They are made from the library's fields and models, so a new field or
//! parameter needs nothing here.

use std::cell::RefCell;
use std::ffi::OsString;

use clap::{Arg, ArgMatches, Command, ValueHint};
use legendre_book::{Field, Keyword, Request};

const HEADING: &str = "Inputs (each is also a column; a flag fills the rows that lack it)";

thread_local! {
    /// The inputs that the command line names. Clap asks for the flags with no way to pass these.
    static NAMED: RefCell<Vec<&'static str>> = const { RefCell::new(Vec::new()) };
}

/// Makes flags of the numbered parameters among `arguments`, of which there are too many to list.
pub(crate) fn expect_parameters(arguments: &[OsString]) {
    let flag = |argument: &OsString| {
        let name = argument.to_str()?.strip_prefix("--")?.split('=').next()?;
        Request::price().keyword(name).map(Keyword::name)
    };
    NAMED.set(arguments.iter().filter_map(flag).collect());
}

/// Kept as text, to be read by the same code as the cells of a book.
pub(super) struct InputFlags<const HAS_MODEL: bool> {
    fields: Vec<(Field, String)>,
    parameters: Vec<(&'static str, String)>,
}

impl<const HAS_MODEL: bool> InputFlags<HAS_MODEL> {
    fn blank() -> Request<'static> {
        if HAS_MODEL { Request::price() } else { Request::implied() }
    }

    /// The names of the models' parameters, each once, unless a field's flag has it.
    fn parameters() -> Vec<&'static str> {
        let blank = Self::blank();
        let mut names = NAMED.with_borrow(|named| [named.clone(), blank.keywords()].concat());
        names.sort_unstable();
        names.dedup();
        names.retain(|name| matches!(blank.keyword(name), Some(Keyword::Parameter(_))));
        names
    }

    pub(super) fn request(&self) -> Request<'_> {
        let fields =
            self.fields.iter().fold(Self::blank(), |all, (field, text)| all.with(*field, text));
        self.parameters.iter().fold(fields, |all, (name, text)| all.with_parameter(name, text))
    }
}

/// What the help of a flag adds to the meaning of its field.
fn remark(field: Field) -> &'static str {
    match field {
        Field::Spot => "; a list such as 90:110:5 makes a ladder",
        Field::Strike => "; with no FILE, a list such as 90,100,110 or 50:150:5",
        Field::Maturity | Field::Expiry => "; with no FILE, a list",
        Field::Contract => "; with no FILE, a list [default: call]",
        Field::Rate | Field::Dividend | Field::Dividend2 | Field::Rebate => " [default: 0]",
        Field::FxFixed => " [default: 1]",
        Field::WithToday => " [default: false]",
        Field::Exercise => " [default: european]",
        Field::Method => " [default: auto]",
        Field::Width => " [default: the paper's]",
        _ => "",
    }
}

fn value_name(field: Field) -> &'static str {
    match field {
        Field::Model => "MODEL",
        Field::Market => "FIT",
        Field::CashDividends => "LIST",
        Field::Contract | Field::Exercise | Field::Knock | Field::Method => "KIND",
        Field::Date | Field::Expiry => "DATE",
        Field::Maturity | Field::Start | Field::PastYears => "TIME",
        Field::WithToday => "BOOL",
        Field::Dates | Field::Degree | Field::Harmonics | Field::PastFixings => "N",
        _ => "X",
    }
}

impl<const HAS_MODEL: bool> clap::Args for InputFlags<HAS_MODEL> {
    fn augment_args(command: Command) -> Command {
        // A flag has hyphens where its column has underscores, and answers to both.
        let flag = |name: &'static str| {
            let flag = Arg::new(name).long(name.replace('_', "-")).help_heading(HEADING);
            if name.contains('_') { flag.alias(name) } else { flag }
        };
        let fields = Self::blank().fields().map(|field| {
            let flag = flag(field.name()).value_name(value_name(field)).help(format!(
                "{}{}",
                field.meaning(),
                remark(field)
            ));
            match field {
                Field::Model | Field::Market => flag.value_hint(ValueHint::FilePath),
                Field::Contract | Field::Exercise | Field::Knock | Field::Method => flag,
                Field::WithToday => flag.num_args(0..=1).default_missing_value("true"),
                Field::Vol => flag.visible_aliases(["sigma", "iv"]).allow_hyphen_values(true),
                _ if Keyword::Field(field).is_for_totals() => {
                    flag.requires("totals").allow_hyphen_values(true)
                }
                _ => flag.allow_hyphen_values(true),
            }
        });
        let parameters = Self::parameters()
            .into_iter()
            .map(|name| flag(name).hide(true).allow_hyphen_values(true));
        command.args(fields).args(parameters)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const HAS_MODEL: bool> clap::FromArgMatches for InputFlags<HAS_MODEL> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |name| matches.get_one::<String>(name).cloned();
        let fields = Self::blank().fields().filter_map(|field| Some((field, given(field.name())?)));
        let parameters =
            Self::parameters().into_iter().filter_map(|name| Some((name, given(name)?)));
        Ok(Self { fields: fields.collect(), parameters: parameters.collect() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
