//! What to fit to a chain and how, as the user writes it.

use legendre_calibrate::{Calibration, Loss, Weights};
use legendre_pricer::charfn_models::PartialModel;

use crate::error::{Error, Result, require};
use crate::model::{read_model, read_partial_model};
use crate::notation::number::read_number;
use crate::note::note;
use crate::setting::{Form, Setting, Settings, append, count, ends, store};
use crate::{Field, Note};

/// The models to fit, their constraints and the error to minimise.
///
/// Its [settings](Settings::with_setting) are these flags of `legendre calibrate`: `model`, `local`, `fix`,
/// `bound`, `loss`, `weights` and `seed`.
///
/// ```
/// use legendre_book::Settings;
/// use legendre_book::chain::Search;
///
/// let search = Search::default()
///     .with_setting("model", "heston")?
///     .with_setting("model", "bates")?
///     .with_setting("fix", "kappa=2")?;
/// assert_eq!(search.calibrations(&mut Vec::new())?.len(), 2);
/// # Ok::<(), legendre_book::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Search {
    models: Vec<String>,
    is_local: bool,
    fixed: Vec<String>,
    bounds: Vec<String>,
    loss: Loss,
    weights: Weights,
    seed: u64,
}

impl Settings for Search {
    const ALL: &'static [Setting<Self>] = &[
        Setting::text(
            "model",
            Form::Repeated("MODEL"),
            "A model's name, with any values to hold; or a whole model string or saved fit to start \
             from. Given several times, each is fitted and they are ranked",
            |own: &mut Self, text| append(&mut own.models, text),
        )
        .required(),
        Setting::switch("local", "Search from the start in --model only", |own| own.is_local = true),
        Setting::text(
            "fix",
            Form::List("NAME=VALUE"),
            "Hold parameters at values: kappa=2,rho=-0.7. A name alone keeps the value in --model",
            |own, text| append(&mut own.fixed, text),
        ),
        Setting::text(
            "bound",
            Form::List("NAME=LOW:HIGH"),
            "Keep parameters within bounds, either of which may be left out: kappa=0.1:5,xi=:2",
            |own, text| append(&mut own.bounds, text),
        ),
        Setting::word("loss", &["vol", "price"], "The error to minimise [default: vol]", |own, at| {
            own.loss = [Loss::Vol, Loss::Price][at]
        }),
        Setting::word(
            "weights",
            &["equal", "bid-ask", "vega"],
            "How to weight the squared errors [default: equal]",
            |own, at| own.weights = [Weights::Equal, Weights::BidAsk, Weights::Vega][at],
        ),
        Setting::text(
            "seed",
            Form::Value("N"),
            "The seed of the global search [default: 0]",
            |own, text| store(&mut own.seed, count::<u64>(text)),
        ),
    ];
}

impl Search {
    /// A calibration for each model. What the user should know of them is added to `notes`.
    ///
    /// # Errors
    ///
    /// If there is no model, or a model or a constraint is not valid.
    pub fn calibrations(&self, notes: &mut Vec<Note>) -> Result<Vec<Calibration>, Error> {
        require!(!self.models.is_empty(), Missing(Field::Model), "--model names no model to fit");
        let models = self.models.iter().map(|text| read_partial_model(text, notes));
        let models = models.collect::<Result<Vec<_>>>().map_err(Error::of_flag)?;
        let constrained = |(text, model): (&String, &PartialModel)| {
            let start = self.start(text, model)?;
            let mut calibration =
                start.with_seed(self.seed).with_loss(self.loss).with_weights(self.weights);
            let bounds = self.bounds.iter().map(|text| ("--bound", text, bound as Constrain));
            let fixed = self.fixed.iter().map(|text| ("--fix", text, fix as Constrain));
            for (flag, text, constrain) in bounds.chain(fixed) {
                let name = text.split('=').next().unwrap_or_default().trim();
                let has_it = |model: &PartialModel| model.family().position(name).is_ok();
                // A constraint on a parameter of no model at all gets its error.
                if !has_it(model) && models.iter().any(has_it) {
                    let family = model.family();
                    let why = format!("which has no parameter {name}");
                    notes.push(note!(Reading, "{flag} {text} leaves out {family}, {why}"));
                    continue;
                }
                calibration = constrain(calibration, text, model)
                    .map_err(|error| error.during(format_args!("{flag} {text}")))?;
            }
            Ok(calibration)
        };
        self.models.iter().zip(&models).map(constrained).collect()
    }

    fn start(&self, text: &str, model: &PartialModel) -> Result<Calibration> {
        if model.open().next().is_none() {
            let search = if self.is_local { Calibration::local } else { Calibration::from_start };
            // The message of a bad value is that of any other command.
            let model = model.fill(&[]).or_else(|_| read_model(text, &mut Vec::new()));
            return Ok(search(&model.map_err(Error::of_flag)?));
        }
        require!(
            !self.is_local,
            Invalid,
            "--local needs a start: give --model a full model string or a saved fit"
        );
        Calibration::of_open(model)
            .map_err(|error| Error::invalid(error).during(format_args!("--model {text}")))
    }
}

type Constrain = fn(Calibration, &str, &PartialModel) -> Result<Calibration>;

fn fix(calibration: Calibration, text: &str, model: &PartialModel) -> Result<Calibration> {
    let (name, value) = match text.split_once('=') {
        Some((name, value)) => (name, read_number(value)?),
        None => {
            let at = model.family().position(text.trim()).map_err(Error::invalid)?;
            let lack = || Error::invalid("write NAME=VALUE, or give the value in --model");
            (text, model.values()[at].ok_or_else(lack)?)
        }
    };
    calibration.with_fixed(name.trim(), value).map_err(Error::invalid)
}

fn bound(calibration: Calibration, text: &str, _: &PartialModel) -> Result<Calibration> {
    let parts = text.split_once('=').filter(|(_, range)| range.contains(':'));
    let (name, range) = parts.ok_or_else(|| Error::invalid("write NAME=LOW:HIGH"))?;
    let (low, high) = ends(range, f64::NEG_INFINITY, read_number)?;
    calibration.with_bounds(name.trim(), low, high).map_err(Error::invalid)
}
