//! The plot of a book: prices or implied volatilities against strike, or against maturity if only
//! that varies.

use std::path::Path;

use anyhow::Result;
use legendre_pricer::Payoff;

use super::batch::Chain;
use super::terms::{Exact, Style, Terms};
use crate::model;
use crate::plot::{self, Mark, Panel, Series};
use crate::progress::say;

/// More than a picture can resolve; it bounds the memory that a plot takes.
const MAX_POINTS: usize = 100_000;
/// More than a legend can tell apart.
const MAX_CURVES: usize = 24;

struct Point {
    /// An index into [`Chart::settings`].
    setting: usize,
    maturity: f64,
    strike: f64,
    payoff: Payoff,
    value: f64,
}

/// The `ok` rows, gathered as they are priced.
pub(super) struct Chart {
    is_smile: bool,
    /// Each chain's model, market and style, in words.
    settings: Vec<[String; 5]>,
    points: Vec<Point>,
    is_cut_short: bool,
}

impl Chart {
    pub(super) fn new(is_smile: bool) -> Self {
        Self { is_smile, settings: Vec::new(), points: Vec::new(), is_cut_short: false }
    }

    pub(super) fn add(&mut self, chain: &Chain) {
        let (setting, before) = (self.settings.len(), self.points.len());
        for (contract, outcome) in chain.contracts.iter().zip(&chain.outcomes) {
            let vol = || Some(100.0 * outcome.extras.as_ref()?.implied_vol?.value());
            let value = if self.is_smile { vol() } else { outcome.price };
            let Some(value) = value.filter(|_| outcome.fault.is_none()) else { continue };
            if self.points.len() == MAX_POINTS {
                self.is_cut_short = true;
                break;
            }
            // Calls and puts lie on one smile.
            let payoff = if self.is_smile { Payoff::Call } else { contract.payoff() };
            let (maturity, strike) = (*chain.terms.maturity, contract.strike());
            self.points.push(Point { setting, maturity, strike, payoff, value });
        }
        if self.points.len() > before {
            self.settings.push(describe(chain));
        }
    }

    /// Draws a panel for each payoff, and in it a curve for each setting.
    pub(super) fn save(mut self, path: &Path) -> Result<()> {
        if self.points.is_empty() {
            say("warning: no row has a value to plot");
            return Ok(());
        }
        let varies =
            |of: fn(&Point) -> f64| self.points.windows(2).any(|pair| of(&pair[0]) != of(&pair[1]));
        let by_maturity = !varies(|point| point.strike) && varies(|point| point.maturity);
        self.points.sort_by_key(|point| (Exact::from(point.maturity), Exact::from(point.strike)));

        let mut curves: Vec<(Vec<String>, Vec<&Point>)> = Vec::new();
        for point in &self.points {
            let mut words = self.settings[point.setting].to_vec();
            words.push(match by_maturity {
                true => format!("strike {}", point.strike),
                false => format!("maturity {}", plot::round(point.maturity)),
            });
            match curves.iter().position(|(known, _)| *known == words) {
                Some(index) => curves[index].1.push(point),
                None if curves.len() < MAX_CURVES => curves.push((words, vec![point])),
                None => self.is_cut_short = true,
            }
        }
        if self.is_cut_short {
            say(format_args!(
                "warning: the plot is cut to {MAX_CURVES} curves and {MAX_POINTS} points"
            ));
        }

        // What all curves have in common goes in the title, and the rest in the legend.
        let is_common = |at: usize| curves.windows(2).all(|pair| pair[0].0[at] == pair[1].0[at]);
        let join = |words: &[String], common: bool| {
            let in_title = |at: usize| is_common(at) && at + 1 < words.len();
            let chosen =
                (0..words.len()).filter(|&at| in_title(at) == common && !words[at].is_empty());
            chosen.map(|at| words[at].as_str()).collect::<Vec<_>>().join(", ")
        };
        let x = |point: &Point| if by_maturity { point.maturity } else { point.strike };
        let panels = Payoff::ALL.iter().copied().filter_map(|payoff| {
            let series = curves.iter().enumerate().map(|(colour, (words, points))| {
                let points = points.iter().filter(|point| point.payoff == payoff);
                let points = points.map(|point| (x(point), point.value)).collect();
                Series { label: join(words, false), points, mark: Mark::Line, colour }
            });
            let series: Vec<_> = series.filter(|series| !series.points.is_empty()).collect();
            (!series.is_empty()).then(|| Panel {
                title: if self.is_smile { String::new() } else { payoff.to_string() },
                x_label: if by_maturity { "maturity (years)" } else { "strike" }.into(),
                y_label: if self.is_smile { "implied volatility (%)" } else { "price" }.into(),
                series,
            })
        });
        let title = join(&curves[0].0, true);
        plot::save(path, &title, &panels.collect::<Vec<_>>())
    }
}

fn describe(chain: &Chain) -> [String; 5] {
    let Terms { spot, rate, dividend, style, .. } = chain.terms;
    let unless_zero = |name, value: Exact| {
        if *value == 0.0 { String::new() } else { format!("{name} {}", plot::round(*value)) }
    };
    let style = match style {
        Style::European => String::new(),
        Style::ForwardStart { start } => format!("start {}", plot::round(*start)),
        Style::Paper { degree, harmonics, width } => {
            let width = width.map_or(String::new(), |width| format!(" L={width}"));
            format!("paper N={degree} M={harmonics}{width}")
        }
        Style::Bermudan { dates } => format!("bermudan on {dates} dates"),
        Style::American => "american".into(),
        Style::Barrier { dates, level, knock } => format!("{knock} at {level} on {dates} dates"),
    };
    let market =
        [format!("spot {spot}"), unless_zero("rate", rate), unless_zero("dividend", dividend)];
    let [spot, rate, dividend] = market;
    [model::label(&chain.model), spot, rate, dividend, style]
}
