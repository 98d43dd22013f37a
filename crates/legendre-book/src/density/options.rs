//! Which law to tabulate, and how finely.

use legendre_pricer::density::Density;
use legendre_pricer::paper::Truncation;
use legendre_pricer::{Market, Model, Tolerance};

use crate::any_model::Assets;
use crate::error::{Error, Result, refuse, require};
use crate::model::{doubt_sigma, is_path, read_model};
use crate::notation::list::MAX_LIST;
use crate::note::note;
use crate::setting::{Form, Setting, Settings, count, number, store};
use crate::{Field, Note};

/// The model, the market and the method of a density.
///
/// Its [settings](Settings::with_setting) are these flags of `legendre density`: `model` and `maturity`,
/// which it needs, and `rate`, `dividend`, `spot`, `points`, `tol`, `degree`, `harmonics` and `width`.
#[derive(Clone, Debug, Default)]
pub struct Options {
    model: Option<String>,
    /// As it was written, and in years.
    maturity: Option<(String, f64)>,
    rate: f64,
    dividend: f64,
    pub(super) points: Option<u32>,
    tolerance: Option<Tolerance>,
    degree: Option<usize>,
    harmonics: Option<usize>,
    width: Option<f64>,
    /// The warnings for numbers that have probably lost their units.
    doubts: Vec<String>,
}

impl Settings for Options {
    const ALL: &'static [Setting<Self>] = &[
        Setting::input(
            "model",
            "MODEL",
            "A name and its parameters (see `legendre models`), or the path of a saved fit",
            |own: &mut Self, text| {
                own.model = Some(text.into());
                Ok(())
            },
        )
        .required(),
        Setting::input("maturity", "TIME", "Years, or 30d, 2w, 6m, 1y", |own: &mut Self, text| {
            own.maturity = Some((text.trim().into(), own.read(Field::Maturity, text)?));
            Ok(())
        })
        .required(),
        Setting::input(
            "rate",
            "RATE",
            "The continuously compounded interest rate, as 0.05 or 5% [default: 0]",
            |own, text| own.read(Field::Rate, text).map(|value| own.rate = value),
        ),
        Setting::input(
            "dividend",
            "YIELD",
            "The dividend yield, likewise [default: 0]",
            |own, text| own.read(Field::Dividend, text).map(|value| own.dividend = value),
        ),
        Setting::input(
            "spot",
            "PRICE",
            "Accepted so that the inputs of `price` can be reused; the result does not depend on it",
            |_, text| Field::Spot.read(text).map(drop),
        ),
        Setting::text(
            "points",
            Form::Value("N"),
            "The size of the default grid, which spans the quantiles 0.01% to 99.99% [default: 201]",
            |own, text| {
                let points: u32 = count(text)?;
                let is_valid = (2..=MAX_LIST).contains(&(points as usize));
                require!(is_valid, Invalid, "expected from 2 to {MAX_LIST}");
                own.points = Some(points);
                Ok(())
            },
        ),
        Setting::text(
            "tol",
            Form::Value("X"),
            "The largest error of cdf, and of pdf as a share of max(1, pdf) [default: 1e-10]",
            |own, text| store(&mut own.tolerance, Tolerance::new(number(text)?)),
        ),
        Setting::text(
            "degree",
            Form::Value("N"),
            "Use the paper's series, up to this Legendre degree; it promises no tolerance",
            |own, text| store(&mut own.degree, count::<usize>(text)),
        ),
        Setting::text(
            "harmonics",
            Form::Value("M"),
            "The highest harmonic of the paper's series",
            |own, text| store(&mut own.harmonics, count::<usize>(text)),
        ),
        Setting::text(
            "width",
            Form::Value("L"),
            "The half-width of the paper's range, in standard deviations [default: the paper's]",
            |own, text| store(&mut own.width, number(text)),
        ),
    ];
}

impl Options {
    fn read(&mut self, field: Field, text: &str) -> Result<f64> {
        let value = field.read(text)?;
        self.doubts.extend(field.doubt(text.into(), value));
        Ok(value)
    }

    /// The model. What is doubtful about it, or about any other option, is added to `notes`.
    pub(super) fn model(&self, notes: &mut Vec<Note>) -> Result<Model> {
        let Some(text) = &self.model else { refuse!(Missing(Field::Model), "--model is missing") };
        let model = read_model(text, notes).map_err(Error::of_flag)?;
        let of_sigma = doubt_sigma(&Assets::One(model.clone()), text).filter(|_| !is_path(text));
        notes.extend(of_sigma.iter().chain(&self.doubts).map(|doubt| note!(Doubt, "{doubt}")));
        Ok(model)
    }

    /// The maturity as it was written, and in years.
    pub(super) fn maturity(&self) -> Result<(&str, f64)> {
        match &self.maturity {
            Some((text, years)) => Ok((text, *years)),
            None => refuse!(Missing(Field::Maturity), "--maturity is missing"),
        }
    }

    pub(super) fn is_truncated(&self) -> bool {
        self.degree.is_some()
    }

    pub(super) fn expand(&self, model: &Model) -> Result<Density> {
        let (_, maturity) = self.maturity()?;
        let market = Market::new(1.0, self.rate, self.dividend).map_err(Error::invalid)?;
        let density = match (self.degree, self.harmonics, self.width, self.tolerance) {
            (None, None, None, tolerance) => {
                Density::new(model, &market, maturity, tolerance.unwrap_or_default())
            }
            (Some(_), .., Some(_)) => refuse!(Invalid, "--tol cannot be used with --degree"),
            (Some(degree), Some(harmonics), width, None) => Truncation::new(degree, harmonics)
                .and_then(|series| width.map_or(Ok(series), |width| series.with_width(width)))
                .and_then(|series| Density::truncated(model, &market, maturity, series)),
            _ => refuse!(Invalid, "the paper's series needs both --degree and --harmonics"),
        };
        density.map_err(Error::invalid)
    }
}
