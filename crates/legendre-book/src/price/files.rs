//! The files that flags and cells name: saved fits and curves. Each is read once.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use legendre_pricer::Curve;

use super::curve::Spelling;
use crate::model::FittedModel;
use crate::saved::SavedFit;

type Cache<T> = Mutex<HashMap<String, Result<T, String>>>;

#[derive(Default)]
pub(super) struct Files {
    fits: Cache<Arc<FittedModel>>,
    curves: Cache<Curve>,
    /// Whether pipes and devices are refused. A flag may name one, but a cell must not make the
    /// whole book wait on it.
    pub(super) is_for_cells: bool,
}

impl Files {
    /// Fits that are in memory stand in for files, each under its name.
    pub(super) fn new(fits: &[(&str, &SavedFit)]) -> Self {
        let fits = fits
            .iter()
            .map(|&(name, fit)| (name.into(), Ok(Arc::new(FittedModel::new(fit, name)))));
        Self { fits: Mutex::new(fits.collect()), ..Self::default() }
    }

    /// Whether it has a fit of this name already.
    pub(super) fn has_fit(&self, name: &str) -> bool {
        self.fits.lock().unwrap_or_else(PoisonError::into_inner).contains_key(name)
    }

    pub(super) fn fit(&self, path: &str) -> Result<Arc<FittedModel>, String> {
        self.once(&self.fits, path, || {
            FittedModel::open(path).map(Arc::new).map_err(|e| e.to_string())
        })
    }

    pub(super) fn curve(&self, path: &str, spelling: Spelling) -> Result<Curve, String> {
        self.once(&self.curves, path, || spelling.file(path))
    }

    fn once<T: Clone>(
        &self,
        cache: &Cache<T>,
        path: &str,
        read: impl FnOnce() -> Result<T, String>,
    ) -> Result<T, String> {
        let cache = || cache.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = cache().get(path) {
            return known.clone();
        }
        match Path::new(path).metadata() {
            Ok(data) if self.is_for_cells && !data.is_file() => {
                Err("it is not a regular file".into())
            }
            // The lock is not held while reading, as a thread that waits on its pool takes other
            // rows meanwhile.
            Ok(_) => {
                let content = read();
                cache().entry(path.into()).or_insert(content).clone()
            }
            // Paths that lead nowhere are not kept, since a book can have any number of them.
            Err(_) => read(),
        }
    }
}
