//! The model of a row: its string or fit, with the parameters that columns and flags fill in.

use std::sync::Arc;

use foldhash::HashMap;
use legendre_pricer::charfn_models::Parameter;

use crate::Field;
use crate::any_model::AnyModel;
use crate::model::{FittedMarket, FittedModel, doubt_sigma};
use crate::price::columns::{Columns, Input, Role};
use crate::price::doubts::{Doubts, Topic};
use crate::price::flags::Flags;
use crate::price::inputs::{is_near, missing, missing_named};
use crate::price::parser::Parser;
use crate::price::template::Template;
use crate::price::terms::Exact;
use crate::table::{Heading, Row};
use crate::vocabulary::{self, SIGMA};

/// Where the value of a parameter can come from.
#[derive(Clone, Copy)]
enum ParameterSource {
    Column(Input),
    /// Its place among the flags for parameters, and its value.
    Flag(usize, f64),
}

/// A template, and the models that rows have made of it.
struct Fillings {
    template: Template,
    /// The index of its model, if it leaves no parameter out.
    complete: Option<usize>,
    filled: HashMap<Vec<Exact>, usize>,
}

/// The distinct models of some consecutive rows.
pub(super) struct Models<'a> {
    flags: &'a Flags<'a>,
    heading: &'a Heading,
    /// Each parameter's sources, the best first.
    sources: Vec<(&'a str, ParameterSource)>,
    entries: HashMap<&'a str, Result<Fillings, String>>,
    models: Vec<(AnyModel, Option<Arc<FittedModel>>)>,
}

impl<'a> Models<'a> {
    pub(super) fn new(flags: &'a Flags<'a>, columns: &Columns, heading: &'a Heading) -> Self {
        let columns = |outrank: bool| {
            columns.inputs.iter().filter(move |input| input.outranks_flag() == outrank).filter_map(
                |&input| match input.role {
                    Role::Parameter(name) => Some((name, ParameterSource::Column(input))),
                    Role::Field(Field::Vol) => Some((SIGMA, ParameterSource::Column(input))),
                    _ => None,
                },
            )
        };
        let named = flags
            .request
            .parameters
            .iter()
            .map(|&(name, _)| name)
            .zip(flags.parameters.iter().copied());
        let named = named.chain(flags.inputs.number(Field::Vol).map(|vol| (SIGMA, vol)));
        let given = named
            .enumerate()
            .map(|(place, (name, value))| (name, ParameterSource::Flag(place, value)));
        let sources = columns(true).chain(given).chain(columns(false)).collect();
        Self { flags, heading, sources, entries: HashMap::default(), models: Vec::new() }
    }

    pub(super) fn get(&self, index: usize) -> &AnyModel {
        &self.models[index].0
    }

    /// The market of the fit that a model came from.
    pub(super) fn market(&self, index: usize) -> Option<&FittedMarket> {
        self.models[index].1.as_ref()?.market.as_ref().ok()
    }

    /// The index of the model of a row whose model is `text`.
    pub(super) fn of(
        &mut self,
        text: Option<&'a str>,
        row: Row,
        parser: &mut Parser,
    ) -> Result<usize, String> {
        let text = text.ok_or_else(|| missing(Field::Model))?;
        let Self { flags, heading, sources, entries, models } = self;
        let entry = entries.entry(text).or_insert_with(|| {
            let mut template = match &flags.model {
                Some(template) if flags.inputs.text(Field::Model) == Some(text) => template.clone(),
                _ => Template::read(text, heading.decimal, parser.files)?,
            };
            review(&template, text, &mut parser.doubts);
            let complete = template.model.take().map(|model| {
                models.push((model, template.fit.clone()));
                models.len() - 1
            });
            Ok(Fillings { template, complete, filled: HashMap::default() })
        });
        let Fillings { template, complete, filled } =
            entry.as_mut().map_err(|fault| fault.clone())?;

        let index = match *complete {
            Some(index) => index,
            None => {
                let value = |parameter: &Parameter| {
                    let (name, range) = (parameter.name(), parameter.range());
                    let mut own =
                        sources.iter().filter(|source| source.0.eq_ignore_ascii_case(name));
                    let value = own.find_map(|&(name, source)| source.value(name, row, parser));
                    let expected = || format!("a number in {range}");
                    value.unwrap_or_else(|| Err(missing_named(name, expected()))).map(Exact::from)
                };
                let values: Vec<_> = template.lacking().map(value).collect::<Result<_, _>>()?;
                match filled.get(&values) {
                    Some(&index) => index,
                    None => {
                        let plain: Vec<f64> = values.iter().map(|value| **value).collect();
                        models.push((
                            template.partial.fill(&plain).map_err(|error| error.to_string())?,
                            None,
                        ));
                        *filled.entry(values).or_insert(models.len() - 1)
                    }
                }
            }
        };
        for &(name, source) in sources.iter() {
            source.compare(name, &models[index].0, template.lacks(name), row, heading, parser);
        }
        Ok(index)
    }
}

impl ParameterSource {
    fn value(self, name: &str, row: Row, parser: &mut Parser) -> Option<Result<f64, String>> {
        let input = match self {
            Self::Flag(_, value) => return Some(Ok(value)),
            Self::Column(input) => input,
        };
        let cell = input.decode(row.cell(input.column))?;
        Some(match input.field() {
            Some(field) => parser.number(field, cell, input.notation),
            None => vocabulary::parameter(name, cell, input.notation),
        })
    }

    /// Doubts a value that the row's `model` does not have. `is_filled` if its string left it out.
    fn compare(
        self,
        name: &str,
        model: &AnyModel,
        is_filled: bool,
        row: Row,
        heading: &Heading,
        parser: &mut Parser,
    ) {
        let (topic, value) = match self {
            // A flag yields to a column in silence, as it does for any other input.
            Self::Flag(..) if is_filled => return,
            Self::Flag(place, value) => (Topic::Parameter(place), Some(value)),
            Self::Column(input) if is_filled && !input.is_spare => return,
            Self::Column(input) => {
                let Some(cell) = input.decode(row.cell(input.column)) else { return };
                (
                    Topic::Column(input.column),
                    vocabulary::parameter(name, cell, input.notation).ok(),
                )
            }
        };
        let source = || match self {
            Self::Flag(..) => format!("--{name}"),
            Self::Column(input) => format!("the column '{}'", heading.header[input.column]),
        };
        match (model.value(name), self) {
            (Some(own), _) if value.is_some_and(|value| is_near(value, own)) => {}
            (Some(own), _) if is_filled => parser.doubts.raise(topic, || {
                format!("{} has no effect, as another gives {name}={own}; --column {name}=NAME chooses", source())
            }),
            (Some(own), _) => parser.doubts.raise(topic, || {
                format!("{} has no effect, as the model has {name}={own}; to use it, leave {name} out of the model", source())
            }),
            // In a book of several models, each has columns that the others do not use.
            (None, Self::Column(input)) if input.field().is_none() => {}
            (None, _) => parser.doubts.raise(topic, || {
                format!("{} has no effect, as {} has no parameter {name}", source(), model.family())
            }),
        }
    }
}

/// Doubts a fit that did not converge, and a volatility that has lost its percent sign.
fn review(template: &Template, text: &str, doubts: &mut Doubts) {
    if let Some(warning) = template.fit.as_ref().and_then(|fit| fit.warning.as_ref()) {
        doubts.raise(Topic::Unconverged, || warning.clone());
    }
    let spelled = template.model.as_ref().filter(|_| template.fit.is_none());
    if let Some(doubt) = spelled.and_then(|model| doubt_sigma(model, text)) {
        doubts.raise(Topic::Unit(Field::Vol), || doubt);
    }
}
