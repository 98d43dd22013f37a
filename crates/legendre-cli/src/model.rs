//! A model from its string, or from the path of a saved fit.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use legendre_pricer::{Family, Model};
use serde::Deserialize;

use crate::field::Field;
use crate::plot;

/// The version of saved fits that this release writes, and the latest that it reads.
pub(crate) const FIT_FORMAT: u64 = 1;
/// Room for a fit to several hundred thousand quotes.
const MAX_FIT_BYTES: u64 = 128 << 20;

/// The part of a saved fit that pricing needs. Both are loosely typed so that a later format is
/// recognised as one, whatever it has changed.
#[derive(Deserialize)]
struct SavedFit {
    format: Option<serde_json::Value>,
    model: Option<serde_json::Value>,
}

/// The model that `text` spells, or else the one in the saved fit that it names.
pub(crate) fn read(text: &str) -> Result<Model> {
    let path = Path::new(text);
    match text.parse() {
        Ok(model) => Ok(model),
        Err(_) if is_path(text) => read_fit(path).context("cannot read the saved fit"),
        Err(error) => Err(error.into()),
    }
}

/// [`read`] for the value of `--model`.
pub(crate) fn read_flag(text: &str) -> Result<Model> {
    read(text).map_err(|error| anyhow!("--{}", Field::Model.fault(text, format!("{error:#}"))))
}

/// The model string with few enough digits for a title or a legend.
pub(crate) fn label(model: &Model) -> String {
    let values = model.family().parameters().iter().zip(model.values());
    let values =
        values.map(|(parameter, &value)| format!(" {}={}", parameter.name(), plot::round(value)));
    model.family().name().to_owned() + &values.collect::<String>()
}

/// Whether `text`, which is not a model, is meant as a path. A bare model name is not, even if a
/// file happens to have it.
pub(crate) fn is_path(text: &str) -> bool {
    let is_name = Family::named(text).is_ok();
    let looks_it = text.ends_with(".json") || text.contains(['/', '\\']) && !text.contains('=');
    looks_it || !is_name && Path::new(text).is_file()
}

fn read_fit(path: &Path) -> Result<Model> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_FIT_BYTES + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= MAX_FIT_BYTES, "it is over the limit of {MAX_FIT_BYTES} bytes");
    // Windows PowerShell's `>` writes UTF-16, with a byte-order mark.
    let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
    let hint = "expected what `legendre calibrate --format json` prints";
    let fit: SavedFit = serde_json::from_str(&text).context(hint)?;
    let Some(format) = fit.format else { bail!("it has no \"format\"; {hint}") };
    match format.as_u64() {
        Some(FIT_FORMAT) => {}
        Some(later) if later > FIT_FORMAT => {
            bail!(
                "it has format {later}, and this release reads format {FIT_FORMAT}; upgrade legendre"
            )
        }
        _ => bail!("its format is {format}: expected {FIT_FORMAT}"),
    }
    let model = fit.model.as_ref().and_then(serde_json::Value::as_str);
    Ok(model.with_context(|| format!("it has no \"model\" string; {hint}"))?.parse()?)
}
