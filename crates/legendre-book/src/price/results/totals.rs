//! The value and the Greeks of positions, added up by group.

use foldhash::HashMap;

use super::position::Positions;
use super::report::{Figure, Report};
use super::row::{Priced, PricedRow};
use crate::error::{Result, require};
use crate::note::note;
use crate::output::Value;
use crate::price::engine::Measured;

use crate::price::lists::SCENARIOS;
use crate::price::log::LISTED_FAULTS;
use crate::price::read::Reader;
use crate::price::request::Task;
use crate::{Field, Note};

/// Groups are held in memory, at a few hundred bytes each.
const MAX_GROUPS: usize = 250_000;

/// What tells groups apart.
#[derive(Clone, Copy, PartialEq)]
enum Key {
    Column(usize),
    Input(Field),
}

/// How one book is added up.
pub(in crate::price) struct Totalling {
    keys: Vec<Key>,
    figures: Vec<Figure>,
    positions: Positions,
}

/// The sums over one group.
#[derive(Clone, Debug)]
struct Group {
    key: Vec<Value<'static>>,
    /// One for each figure, unless some row lacks it.
    sums: Vec<Option<(f64, f64)>>,
    count: GroupCount,
    /// Why a sum is missing.
    reason: Option<String>,
}

/// The rows of one group of [`Totals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GroupCount {
    /// The line of the file, or the row of the columns, where the first of them is, from 1.
    pub first: u64,
    /// How many they are.
    pub rows: u64,
    /// How many of them are left out of the sums.
    pub left_out: u64,
}

/// A book added up, from [`Book::totals`](crate::Book::totals): one row for each group, in the order
/// in which they first appear.
#[derive(Clone, Debug, Default)]
pub struct Totals {
    names: Vec<String>,
    groups: Vec<Group>,
    index: HashMap<Vec<String>, usize>,
    pub(in crate::price) notes: Vec<Note>,
    /// The first few rows that have a price but no size.
    unsized_rows: Vec<Note>,
}

impl Totalling {
    /// Returns it with the totals of no rows.
    pub(in crate::price) fn new(
        reader: &Reader,
        report: &Report,
        by: &[&str],
    ) -> Result<(Self, Totals)> {
        require!(reader.flags.request.task == Task::Price, Invalid, "only prices have totals");
        let mut totals = Totals::default();
        // A total over several spots would add up scenarios, so those always tell groups apart.
        let listed = reader.flags.lists.iter().map(|&(field, _)| field);
        let scenarios = listed.filter(|field| SCENARIOS.contains(field)).map(|field| field.name());
        let mut keys = Vec::new();
        for title in scenarios.chain(by.iter().copied()) {
            let (key, name) =
                key(reader, title).map_err(|error| error.during(format!("--by {title}")))?;
            if !keys.contains(&key) {
                keys.push(key);
                totals.names.push(name);
            }
        }
        let greeks =
            report.figures.iter().copied().filter(|figure| matches!(figure, Figure::Greek(_)));
        let figures: Vec<_> = [Figure::Price, Figure::Error].into_iter().chain(greeks).collect();
        let mut added: Vec<_> = figures.iter().map(|figure| figure.name()).collect();
        added[0] = "value".into();
        added.push(Figure::Status.name());
        added.extend((!reader.flags.request.greeks.is_empty()).then(|| Figure::Reason.name()));
        totals
            .names
            .iter_mut()
            .filter(|name| added.contains(name))
            .for_each(|name| name.insert_str(0, "input_"));
        totals.names.extend(added);
        Ok((Self { keys, figures, positions: Positions::new(reader, &mut totals.notes) }, totals))
    }

    /// The totals of some consecutive rows.
    pub(in crate::price) fn of(&self, priced: Priced) -> Totals {
        let mut totals = Totals::default();
        for row in priced.rows() {
            let key = self.keys.iter().map(|&key| match key {
                Key::Column(column) => row.own(column).into_owned(),
                Key::Input(field) => row.input(field).map_or(Value::Empty, Value::into_owned),
            });
            let zeros = vec![Some((0.0, 0.0)); self.figures.len()];
            let count = GroupCount { first: row.entry.row.line(), rows: 1, left_out: 1 };
            let mut group = Group { key: key.collect(), sums: zeros, count, reason: None };
            match row.fault().is_none().then(|| self.positions.size(row.reader, row.entry.row)) {
                None => {}
                Some(Ok(size)) => {
                    group.sums =
                        self.figures.iter().map(|&figure| part(row, figure, size)).collect();
                    (group.count.left_out, group.reason) =
                        (0, row.entry.reason().map(String::from));
                }
                Some(Err(fault)) => {
                    let place = row.reader.heading.place(row.entry.row.line());
                    totals.unsized_rows.push(note!(Row, "{place}: {fault}"));
                }
            }
            totals.add(group);
        }
        totals
    }
}

/// The column or input called `title`, and the name that it has in the output.
fn key(reader: &Reader, title: &str) -> Result<(Key, String)> {
    let header = &reader.heading.header;
    let field =
        Field::named(title).filter(|&field| reader.columns.has(field) || reader.flags.gives(field));
    match field {
        Some(field) => Ok((Key::Input(field), field.to_string())),
        None => reader.heading.position(title).map(|at| (Key::Column(at), header[at].clone())),
    }
}

/// What `size` units of a row add to a figure, and to its error.
fn part(row: PricedRow, figure: Figure, size: f64) -> Option<(f64, f64)> {
    let Measured { value, error } = match figure {
        Figure::Greek(greek) if !greek.applies_to(row.any_model()?.family()) => Measured::default(),
        _ => row.measured(figure)?,
    };
    Some((size * value, size.abs() * (error + f64::EPSILON * value.abs())))
}

impl Totals {
    fn add(&mut self, more: Group) {
        let key = more.key.iter().map(Value::to_string).collect();
        let index = *self.index.entry(key).or_insert(self.groups.len());
        let Some(group) = self.groups.get_mut(index) else { return self.groups.push(more) };
        for (sum, more) in group.sums.iter_mut().zip(more.sums) {
            *sum = sum.zip(more).map(|((a, a_error), (b, b_error))| {
                (a + b, a_error + b_error + f64::EPSILON * (a + b).abs())
            });
        }
        group.count.rows += more.count.rows;
        group.count.left_out += more.count.left_out;
        group.reason = group.reason.take().or(more.reason);
    }

    pub(in crate::price) fn append(&mut self, later: Self) -> Result<()> {
        later.groups.into_iter().for_each(|group| self.add(group));
        require!(
            self.groups.len() <= MAX_GROUPS,
            Limit,
            "there are more groups than the limit of {MAX_GROUPS}"
        );
        for note in
            later.unsized_rows.into_iter().take(LISTED_FAULTS as usize - self.unsized_rows.len())
        {
            self.notes.push(note.clone());
            self.unsized_rows.push(note);
        }
        Ok(())
    }

    /// The names of its columns: those that tell groups apart, `value`, `error`, any Greeks, and
    /// `status`.
    pub fn columns(&self) -> &[String] {
        &self.names
    }

    /// Each group's value in each column. Its status counts the rows that are left out of its sums.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Vec<Value<'_>>> {
        self.groups.iter().map(|group| {
            let Group { key, sums, count: GroupCount { rows, left_out, .. }, reason } = group;
            let sums: Vec<_> = sums.iter().map(|sum| sum.filter(|_| left_out < rows)).collect();
            let figures = sums.iter().enumerate().map(|(at, sum)| match (at, sum, sums[0]) {
                // The column `error` shows the bound that the value has gathered, with its rounding. Its own
                // sum only tells whether every row has an error.
                (1, Some(_), Some((_, error))) => Value::Bound(error),
                (_, &Some((value, error)), _) => Value::Estimate { value, error },
                (_, None, _) => Value::Empty,
            });
            let status = group.fault().map_or(Value::text("ok"), Value::text);
            let reason = reason.as_ref().map_or(Value::Empty, Value::text);
            let values = key.iter().cloned().chain(figures).chain([status, reason]);
            values.take(self.names.len()).collect()
        })
    }

    /// The rows of each group, for adding the totals of several books.
    pub fn counts(&self) -> impl ExactSizeIterator<Item = GroupCount> {
        self.groups.iter().map(|group| group.count)
    }

    /// Whether every row of the book is in the sums.
    pub fn is_ok(&self) -> bool {
        self.groups.iter().all(|group| group.fault().is_none())
    }

    /// What the user should be told.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}

impl Group {
    fn fault(&self) -> Option<String> {
        if self.sums.iter().flatten().any(|(value, error)| !(value + error).is_finite()) {
            return Some("the total is too large for a double".into());
        }
        let GroupCount { rows, left_out, .. } = self.count;
        (left_out > 0).then(|| format!("{left_out} of {rows} rows left out"))
    }
}
