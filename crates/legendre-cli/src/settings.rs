//! The flags that are made from a table of the library's settings, so a new one needs nothing here.

use anyhow::Result;
use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint};
use legendre_book::{Field, Form, Setting, Settings};

/// The settings of a `T` that were given, each with its text.
pub(crate) struct Flags<T: Settings>(Vec<(&'static Setting<T>, String)>);

impl<T: Settings> Flags<T> {
    pub(crate) fn read(&self) -> Result<T> {
        let set = |target: T, (setting, text): &(&Setting<T>, String)| {
            target.with_setting(setting.name(), text)
        };
        Ok(self.0.iter().try_fold(T::default(), set)?)
    }

    /// The name of the first that was given, if any was.
    pub(crate) fn first(&self) -> Option<&'static str> {
        self.0.first().map(|(setting, _)| setting.name())
    }
}

fn flag<T>(setting: &Setting<T>) -> Arg {
    let name = setting.name();
    let flag = Arg::new(name).long(name.replace('_', "-"));
    let flag = flag.help(setting.meaning()).required(setting.is_required());
    let flag =
        if name == Field::Model.name() { flag.value_hint(ValueHint::FilePath) } else { flag };
    match setting.form() {
        Form::Switch => flag.action(ArgAction::SetTrue),
        Form::SwitchOrValue(value) => {
            flag.value_name(value).num_args(0..=1).require_equals(true).default_missing_value("")
        }
        Form::Word(words) => {
            flag.value_name("WORD").ignore_case(true).value_parser(PossibleValuesParser::new(words))
        }
        Form::Value(value) => flag.value_name(value).allow_hyphen_values(true),
        Form::Repeated(value) | Form::List(value) => {
            flag.value_name(value).action(ArgAction::Append)
        }
        _ => flag,
    }
}

impl<T: Settings> clap::Args for Flags<T> {
    fn augment_args(command: Command) -> Command {
        command.args(T::ALL.iter().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<T: Settings> clap::FromArgMatches for Flags<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let texts = |setting: &Setting<T>| match setting.form() {
            Form::Switch => Vec::from_iter(matches.get_flag(setting.name()).then(String::new)),
            _ => matches.get_many(setting.name()).into_iter().flatten().cloned().collect(),
        };
        let given = |setting| texts(setting).into_iter().map(move |text| (setting, text));
        Ok(Self(T::ALL.iter().flat_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
