//! Options by name, as text. The flags of the command and the keywords of the Python package are both
//! made from these tables, so an option that is added to one appears in both.

use std::fmt;

use crate::error::{Error, Result, refuse};
use crate::notation::name::same_word;

/// A group of options that are set by name, as the flags of the `legendre` command are.
///
/// ```
/// use legendre_book::{Book, Conventions, Field, ReadOptions, Request, Settings, Table};
///
/// let reading = ReadOptions::default().with_setting("decimal", "comma")?;
/// let table = Table::from_reader("book", "strike;vol\n1.000;20\n".as_bytes(), &reading)?;
/// let request = Request::price()
///     .with(Field::Model, "black-scholes")
///     .with(Field::Spot, 1000.0)
///     .with(Field::Maturity, 1.0)
///     .with_conventions(Conventions::default().with_setting("vol_unit", "percent")?);
/// let results = Book::new(table, &request)?.collect()?;
/// assert!((results.column("price").unwrap()[0] - 79.6556746).abs() < 1e-7);
/// # Ok::<(), legendre_book::Error>(())
/// ```
pub trait Settings: Default + 'static {
    /// Its options.
    const ALL: &'static [Setting<Self>];

    /// The same with the option called `name` set to `text`, which is empty to turn a switch on.
    ///
    /// # Errors
    ///
    /// If it has no such option, or `text` is not one of that option's values.
    fn with_setting(mut self, name: &str, text: &str) -> Result<Self, Error> {
        let Some(setting) = Self::ALL.iter().find(|setting| same_word(setting.name, name)) else {
            let names: Vec<_> = Self::ALL.iter().map(Setting::name).collect();
            refuse!(Invalid, "there is no setting '{name}' here; choose from {}", names.join(", "))
        };
        setting.apply(&mut self, text).map(|()| self)
    }
}

/// What a [`Setting`] takes. The text in a variant stands for the value in help, as `DAYS` does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Nothing: it is on or off.
    Switch,
    /// Nothing, or one value.
    SwitchOrValue(&'static str),
    /// One of these words, in any letter case.
    Word(&'static [&'static str]),
    /// One value.
    Value(&'static str),
    /// One value each time that it is given.
    Repeated(&'static str),
    /// The same, or several values with commas between them.
    List(&'static str),
}

/// One option of a `T`.
pub struct Setting<T> {
    name: &'static str,
    meaning: &'static str,
    form: Form,
    is_required: bool,
    action: Action<T>,
}

enum Action<T> {
    Switch(fn(&mut T)),
    /// Takes the position of the word.
    Word(&'static [&'static str], fn(&mut T, usize)),
    Text(Reader<T>),
    /// Its errors begin with the setting's name, as those of a [`Field`](crate::Field) do.
    Input(Reader<T>),
}

type Reader<T> = fn(&mut T, &str) -> Result<()>;

impl<T> Setting<T> {
    const fn new(name: &'static str, form: Form, meaning: &'static str, action: Action<T>) -> Self {
        Self { name, meaning, form, is_required: false, action }
    }

    pub(crate) const fn switch(name: &'static str, meaning: &'static str, set: fn(&mut T)) -> Self {
        Self::new(name, Form::Switch, meaning, Action::Switch(set))
    }

    pub(crate) const fn word(
        name: &'static str,
        words: &'static [&'static str],
        meaning: &'static str,
        choose: fn(&mut T, usize),
    ) -> Self {
        Self::new(name, Form::Word(words), meaning, Action::Word(words, choose))
    }

    pub(crate) const fn text(
        name: &'static str,
        form: Form,
        meaning: &'static str,
        read: Reader<T>,
    ) -> Self {
        Self::new(name, form, meaning, Action::Text(read))
    }

    /// A setting that gives the field of its name.
    pub(crate) const fn input(
        name: &'static str,
        value: &'static str,
        meaning: &'static str,
        read: Reader<T>,
    ) -> Self {
        Self::new(name, Form::Value(value), meaning, Action::Input(read))
    }

    pub(crate) const fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    /// Its name, with underscores: `min_days`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it means, in a line.
    pub fn meaning(&self) -> &'static str {
        self.meaning
    }

    /// What it takes.
    pub fn form(&self) -> Form {
        self.form
    }

    /// Whether nothing can be done without it.
    pub fn is_required(&self) -> bool {
        self.is_required
    }

    fn apply(&self, target: &mut T, text: &str) -> Result<()> {
        let flag = self.name.replace('_', "-");
        let named = |error: Error| error.during(format_args!("--{flag} {text}"));
        match self.action {
            Action::Switch(set) if text.is_empty() => set(target),
            Action::Switch(_) => return Err(named(Error::invalid("it is only on or off"))),
            Action::Word(words, choose) => {
                let at = words.iter().position(|word| word.eq_ignore_ascii_case(text));
                let expected = || Error::invalid(format!("expected one of {}", words.join(", ")));
                choose(target, at.ok_or_else(expected).map_err(named)?);
            }
            Action::Text(read) => match self.form {
                Form::List(_) => text.split(',').try_for_each(|item| read(target, item)),
                _ => read(target, text),
            }
            .map_err(named)?,
            Action::Input(read) => read(target, text).map_err(Error::of_flag)?,
        }
        Ok(())
    }
}

impl<T> fmt::Debug for Setting<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut setting = f.debug_struct("Setting");
        setting.field("name", &self.name).field("form", &self.form).finish_non_exhaustive()
    }
}

/// Stores a value that has been read.
pub(crate) fn store<V, E: fmt::Display>(
    place: &mut impl From<V>,
    value: Result<V, E>,
) -> Result<()> {
    *place = value.map_err(Error::invalid)?.into();
    Ok(())
}

/// Adds `text` to those of a setting that may be repeated.
pub(crate) fn append(texts: &mut Vec<String>, text: &str) -> Result<()> {
    texts.push(text.into());
    Ok(())
}

/// A number as a program writes it.
pub(crate) fn number(text: &str) -> Result<f64> {
    text.parse().map_err(|_| Error::invalid("expected a number"))
}

/// A whole number of at least 0.
pub(crate) fn count<N: std::str::FromStr>(text: &str) -> Result<N> {
    text.parse().map_err(|_| Error::invalid("expected a whole number, not negative"))
}

/// The two sides of `NAME=VALUE`. `shape` shows how to write it.
pub(crate) fn pair<'a>(text: &'a str, shape: &str) -> Result<(&'a str, &'a str)> {
    text.split_once('=').ok_or_else(|| Error::invalid(format_args!("write {shape}")))
}

/// The ends of `LOW:HIGH`. One that is left out is `least`, or infinite.
pub(crate) fn ends(text: &str, least: f64, read: fn(&str) -> Result<f64>) -> Result<(f64, f64)> {
    let (low, high) = text.split_once(':').ok_or_else(|| Error::invalid("write LOW:HIGH"))?;
    let end = |text: &str, open| if text.trim().is_empty() { Ok(open) } else { read(text.trim()) };
    Ok((end(low, least)?, end(high, f64::INFINITY)?))
}
