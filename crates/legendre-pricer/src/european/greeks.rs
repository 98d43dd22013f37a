//! Greeks and parameter sensitivities, from the same samples as the price.

use charfn_models::Family;

use super::pricer::Pricer;
use crate::error::Outcome;
use crate::greek::NOT_ASKED;
use crate::{Contract, Error, Estimate, Greek};

/// Where each result stands in a row of Greeks. The parameters follow.
const PRICE: usize = 0;
const DELTA: usize = 1;
const GAMMA: usize = 2;
const THETA: usize = 3;
const RHO: usize = 4;

impl Pricer<'_> {
    /// The price, delta, gamma, theta, rho and every parameter sensitivity of each contract.
    ///
    /// The model's formula is differentiated exactly; nothing is bumped. Each result is resolved to
    /// the [tolerance for Greeks](crate::Tolerance::with_greeks), and succeeds or fails alone.
    ///
    /// ```
    /// use legendre_pricer::{Contract, Market, Model, Pricer};
    ///
    /// let model = Model::black_scholes(0.2)?;
    /// let table = Pricer::new(&model, &Market::new(100.0, 0.0, 0.0)?, 1.0)?.greeks(&[Contract::call(100.0)]);
    /// let greeks = table.get(0).unwrap();
    /// assert!((greeks.delta()?.value() - 0.539827837).abs() < 1e-8);
    /// assert!((greeks.sensitivity("sigma")?.value() - 39.6952547).abs() < 1e-6);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn greeks(&self, contracts: &[Contract]) -> GreekTable {
        GreekTable(self.cells(contracts, &Vec::from_iter(Greek::all(self.model.values().len()))))
    }

    /// The price and only some Greeks of each contract. Any other is [`Error::Undefined`].
    ///
    /// Delta, gamma and rho need no derivative of the model's formula, and so cost the least.
    ///
    /// ```
    /// use legendre_pricer::{Contract, Greek, Market, Model, Pricer};
    ///
    /// let model = Model::heston(0.04, 1.5, 0.04, 0.3, -0.7)?;
    /// let pricer = Pricer::new(&model, &Market::new(100.0, 0.05, 0.0)?, 1.0)?;
    /// let table = pricer.some_greeks(&[Contract::call(100.0)], &[Greek::Delta]);
    /// let greeks = table.get(0).unwrap();
    /// assert!(greeks.price().is_ok() && greeks.delta().is_ok() && greeks.theta().is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn some_greeks(&self, contracts: &[Contract], wanted: &[Greek]) -> GreekTable {
        let all = || Greek::all(self.model.values().len());
        let greeks: Vec<_> = all().filter(|greek| wanted.contains(greek)).collect();
        let places: Vec<_> = (1..)
            .zip(all())
            .filter(|(_, greek)| wanted.contains(greek))
            .map(|found| found.0)
            .collect();
        let width = 1 + all().count();
        let mut cells = vec![Err(NOT_ASKED); contracts.len() * width];
        for (row, found) in cells
            .chunks_exact_mut(width)
            .zip(self.solve(contracts, &greeks, self.tolerance).chunks(1 + greeks.len()))
        {
            [PRICE]
                .iter()
                .chain(&places)
                .zip(found)
                .for_each(|(&place, &found)| row[place] = found);
        }
        GreekTable::new(self.model.family(), cells)
    }

    /// The price and parameter sensitivities of each contract. This is cheaper than [`greeks`](Self::greeks).
    pub fn gradients(&self, contracts: &[Contract]) -> GradientTable {
        GradientTable(self.cells(
            contracts,
            &Vec::from_iter((0..self.model.values().len()).map(Greek::Parameter)),
        ))
    }

    fn cells(&self, contracts: &[Contract], greeks: &[Greek]) -> Cells {
        let cells = self.solve(contracts, greeks, self.tolerance);
        Cells { family: self.model.family(), columns: 1 + greeks.len(), cells }
    }
}

/// A row of results for each contract, which ends with the parameter sensitivities.
#[derive(Clone, Debug)]
struct Cells {
    family: Family,
    columns: usize,
    cells: Vec<Outcome>,
}

impl Cells {
    fn len(&self) -> usize {
        self.cells.len() / self.columns
    }

    fn iter(&self) -> impl ExactSizeIterator<Item = Gradient<'_>> {
        self.cells.chunks_exact(self.columns).map(|cells| Gradient { family: self.family, cells })
    }

    fn get(&self, index: usize) -> Option<Gradient<'_>> {
        let cells = self.cells.chunks_exact(self.columns).nth(index)?;
        Some(Gradient { family: self.family, cells })
    }
}

/// The [`Greeks`] of each contract, in order, from [`Pricer::greeks`].
#[derive(Clone, Debug)]
pub struct GreekTable(Cells);

impl GreekTable {
    /// The table of these rows, one after another. Each holds the price, delta, gamma, theta and rho,
    /// and then the sensitivities.
    pub(crate) fn new(family: Family, cells: Vec<Outcome>) -> Self {
        Self(Cells { family, columns: RHO + 1 + family.parameters().len(), cells })
    }

    /// The same from separate rows. One that stops short has no price, and its error fills it.
    pub(crate) fn of_rows(family: Family, mut rows: Vec<Vec<Outcome>>) -> Self {
        let width = RHO + 1 + family.parameters().len();
        rows.iter_mut().for_each(|row| row.resize(width, row[PRICE]));
        Self::new(family, rows.concat())
    }

    /// Those of the contract at this index.
    pub fn get(&self, index: usize) -> Option<Greeks<'_>> {
        self.0.get(index).map(Greeks)
    }

    /// Those of each contract.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Greeks<'_>> {
        self.0.iter().map(Greeks)
    }

    /// The number of contracts.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no contracts.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl<'a> IntoIterator for &'a GreekTable {
    type Item = Greeks<'a>;
    type IntoIter = Box<dyn ExactSizeIterator<Item = Greeks<'a>> + Send + 'a>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(self.iter())
    }
}

/// The [`Gradient`] of each contract, in order, from [`Pricer::gradients`].
#[derive(Clone, Debug)]
pub struct GradientTable(Cells);

impl GradientTable {
    /// That of the contract at this index.
    pub fn get(&self, index: usize) -> Option<Gradient<'_>> {
        self.0.get(index)
    }

    /// That of each contract.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Gradient<'_>> {
        self.0.iter()
    }

    /// The number of contracts.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no contracts.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl<'a> IntoIterator for &'a GradientTable {
    type Item = Gradient<'a>;
    type IntoIter = Box<dyn ExactSizeIterator<Item = Gradient<'a>> + Send + 'a>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(self.iter())
    }
}

/// One contract's price and its derivatives in the model's parameters.
///
/// Each result fails as [`Pricer::price`] does, or with [`Error::Undefined`] where it does not exist.
#[derive(Clone, Copy, Debug)]
pub struct Gradient<'a> {
    family: Family,
    cells: &'a [Outcome],
}

impl<'a> Gradient<'a> {
    /// The price V.
    pub fn price(&self) -> Result<Estimate, Error> {
        self.cells[PRICE]
    }

    /// ∂V/∂p for the parameter p of this name; [`Error::Undefined`] if the model has none.
    pub fn sensitivity(&self, name: &str) -> Result<Estimate, Error> {
        let reason = "the model has no parameter of that name";
        self.sensitivities()[self.family.position(name).map_err(|_| Error::Undefined { reason })?]
    }

    /// ∂V/∂p for each parameter, in the order of [`Family::parameters`].
    pub fn sensitivities(&self) -> &'a [Result<Estimate, Error>] {
        &self.cells[self.cells.len() - self.family.parameters().len()..]
    }
}

/// One contract's price and all its derivatives. None is scaled to a percent or a day.
///
/// Each result fails as [`Pricer::price`] does, or with [`Error::Undefined`] where it does not exist.
#[derive(Clone, Copy, Debug)]
pub struct Greeks<'a>(Gradient<'a>);

impl<'a> Greeks<'a> {
    /// The price V.
    pub fn price(&self) -> Result<Estimate, Error> {
        self.0.price()
    }

    /// ∂V/∂S.
    pub fn delta(&self) -> Result<Estimate, Error> {
        self.0.cells[DELTA]
    }

    /// ∂²V/∂S².
    pub fn gamma(&self) -> Result<Estimate, Error> {
        self.0.cells[GAMMA]
    }

    /// −∂V/∂T, per year.
    pub fn theta(&self) -> Result<Estimate, Error> {
        self.0.cells[THETA]
    }

    /// ∂V/∂r, with the spot and the dividend yield held.
    pub fn rho(&self) -> Result<Estimate, Error> {
        self.0.cells[RHO]
    }

    /// ∂V/∂p for the parameter p of this name; [`Error::Undefined`] if the model has none.
    pub fn sensitivity(&self, name: &str) -> Result<Estimate, Error> {
        self.0.sensitivity(name)
    }

    /// ∂V/∂p for each parameter, in the order of [`Family::parameters`].
    pub fn sensitivities(&self) -> &'a [Result<Estimate, Error>] {
        self.0.sensitivities()
    }
}
