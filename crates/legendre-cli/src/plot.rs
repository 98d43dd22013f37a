//! Charts as SVG files.

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::output::printable;

/// Colours that stay distinct to colour-blind readers (Paul Tol's muted scheme).
const COLOURS: [RGBColor; 9] = [
    RGBColor(0x33, 0x22, 0x88),
    RGBColor(0xcc, 0x66, 0x77),
    RGBColor(0x11, 0x77, 0x33),
    RGBColor(0x88, 0xcc, 0xee),
    RGBColor(0x88, 0x22, 0x55),
    RGBColor(0xdd, 0xcc, 0x77),
    RGBColor(0x44, 0xaa, 0x99),
    RGBColor(0xaa, 0x44, 0x99),
    RGBColor(0x99, 0x99, 0x33),
];
const GOLDEN_TURN: f64 = 0.381_966;
const GRID: RGBColor = RGBColor(0xe6, 0xe6, 0xe6);
const FONT: &str = "sans-serif";

/// Plotters rounds coordinates to whole units, which makes curves jagged, so a pixel has several.
const PX: u32 = 8;
const LONE_PANEL: (u32, u32) = (900 * PX, 500 * PX);
const GRID_PANEL: (u32, u32) = (480 * PX, 340 * PX);
const TITLE_HEIGHT: u32 = 44 * PX;
const LEGEND_ROW: u32 = 22 * PX;
const LEGEND_SWATCH: u32 = 36 * PX;
const LEGEND_MARGIN: u32 = 40 * PX;
/// A generous width for one character of the title or the legend.
const CHARACTER: u32 = 8 * PX;

const PANELS_ACROSS: usize = 3;
/// The share of the data's range left free on each side.
const PADDING: f64 = 0.04;
/// Data that span less than this share of their size are drawn as flat.
const FLAT: f64 = 1e-6;

/// How a series is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mark {
    Line,
    Dots,
}

/// Points that belong together. Those that are not finite are left out.
pub(crate) struct Series {
    /// Its entry in the legend, which all panels share; an empty label has none.
    pub(crate) label: String,
    pub(crate) points: Vec<(f64, f64)>,
    pub(crate) mark: Mark,
    /// Series with the same number have the same colour.
    pub(crate) colour: usize,
}

/// One pair of axes.
pub(crate) struct Panel {
    /// May be empty.
    pub(crate) title: String,
    pub(crate) x_label: String,
    pub(crate) y_label: String,
    pub(crate) series: Vec<Series>,
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// Checks the value of `--plot` before any work is done.
pub(crate) fn svg_path(text: &str) -> Result<PathBuf, String> {
    let path = PathBuf::from(text);
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
        return Err("plots are SVG, so the name must end in .svg".into());
    }
    match path.parent().filter(|folder| *folder != Path::new("") && !folder.is_dir()) {
        Some(folder) => Err(format!("there is no folder {}", folder.display())),
        None => Ok(path),
    }
}

/// Draws `panels` in a grid, under a title and over one legend.
pub(crate) fn save(path: &Path, title: &str, panels: &[Panel]) -> Result<()> {
    let save = || -> Result<()> { Ok(std::fs::write(path, draw(title, panels)?)?) };
    save().with_context(|| format!("cannot write the plot {}", path.display()))
}

fn draw(title: &str, panels: &[Panel]) -> Result<String> {
    ensure!(!panels.is_empty(), "there is nothing to draw");
    let down = panels.len().div_ceil(PANELS_ACROSS);
    let across = panels.len().div_ceil(down);
    let panel = if panels.len() == 1 { LONE_PANEL } else { GRID_PANEL };
    let width = panel.0 * across as u32;
    let legend = Legend::new(panels, width);
    let charts_height = panel.1 * down as u32;

    let mut svg = String::new();
    let size = (width, TITLE_HEIGHT + charts_height + legend.height());
    let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    root.fill(&WHITE)?;
    let (top, rest) = root.split_vertically(TITLE_HEIGHT);
    top.margin(14 * PX, 0, 0, 0).titled(&fit(title, width), (FONT, 18 * PX))?;
    let (charts, bottom) = rest.split_vertically(charts_height);
    for (area, panel) in charts.split_evenly((down, across)).iter().zip(panels) {
        draw_panel(area, panel)?;
    }
    legend.draw(&bottom)?;
    root.present()?;
    drop((root, top, rest, charts, bottom));
    let sized = |unit| format!(r#"width="{}" height="{}""#, size.0 / unit, size.1 / unit);
    Ok(svg.replacen(&sized(1), &sized(PX), 1))
}

/// `text`, cut short if it is wider than `width`.
fn fit(text: &str, width: u32) -> String {
    let room = (width / CHARACTER) as usize;
    let text = printable(text);
    if text.chars().count() <= room {
        return text.into();
    }
    text.chars().take(room - 1).chain(['…']).collect()
}

impl Series {
    fn finite(&self) -> impl Iterator<Item = (f64, f64)> + Clone {
        self.points.iter().copied().filter(|(x, y)| x.is_finite() && y.is_finite())
    }

    fn style(&self) -> ShapeStyle {
        // Past the palette, hues a golden angle apart stay as distinct as hues can.
        let spare = || HSLColor((self.colour as f64 * GOLDEN_TURN).fract(), 0.75, 0.45).to_rgba();
        COLOURS.get(self.colour).map_or_else(spare, Color::to_rgba).filled().stroke_width(2 * PX)
    }

    /// A line through one point would not show.
    fn is_line(&self) -> bool {
        self.mark == Mark::Line && self.finite().nth(1).is_some()
    }
}

fn draw_panel(area: &Area<'_>, panel: &Panel) -> Result<()> {
    let points = panel.series.iter().flat_map(Series::finite);
    let mut builder = ChartBuilder::on(area);
    builder.margin(10 * PX).margin_right(24 * PX);
    builder.x_label_area_size(44 * PX).y_label_area_size(72 * PX);
    if !panel.title.is_empty() {
        builder.caption(fit(&panel.title, area.dim_in_pixel().0), (FONT, 17 * PX));
    }
    let (x, y) = (extent(points.clone().map(|(x, _)| x))?, extent(points.map(|(_, y)| y))?);
    let mut chart = builder.build_cartesian_2d(x.clone(), y.clone())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(GRID.stroke_width(PX))
        .axis_style(BLACK.stroke_width(PX))
        .set_all_tick_mark_size(5 * PX)
        .x_labels(8)
        .y_labels(8)
        .x_label_formatter(&|&value| tick(value, &x))
        .y_label_formatter(&|&value| tick(value, &y))
        .label_style((FONT, 15 * PX))
        .axis_desc_style((FONT, 17 * PX))
        .x_desc(printable(&panel.x_label))
        .y_desc(printable(&panel.y_label))
        .draw()?;
    for series in &panel.series {
        let style = series.style();
        if series.is_line() {
            chart.draw_series(LineSeries::new(series.finite(), style))?;
        } else {
            chart
                .draw_series(series.finite().map(|point| Circle::new(point, 5 * PX / 2, style)))?;
        }
    }
    Ok(())
}

/// The range of an axis that shows `values`.
fn extent(values: impl Iterator<Item = f64>) -> Result<Range<f64>> {
    let bounds = values.fold(None, |bounds, value: f64| {
        let (low, high) = bounds.unwrap_or((value, value));
        Some((value.min(low), value.max(high)))
    });
    let (low, high) = bounds.unwrap_or((0.0, 1.0));
    let size = Some(low.abs().max(high.abs())).filter(|size| size.is_normal()).unwrap_or(1.0);
    let padding = PADDING * if high - low > FLAT * size { high - low } else { size };
    let range = low - padding..high + padding;
    ensure!((range.end - range.start).is_finite(), "the values {low:e} to {high:e} are too large");
    Ok(range)
}

/// `value` to the few digits that a title or a legend needs.
pub(crate) fn round(value: f64) -> String {
    shortest(value, 5)
}

/// A tick's label, without the rounding noise of its position, which at zero is all there is.
fn tick(value: f64, axis: &Range<f64>) -> String {
    let is_zero = value.abs() < FLAT * (axis.end - axis.start);
    shortest(if is_zero { 0.0 } else { value }, 10)
}

/// `value` to at most `digits` digits, with an exponent only if that is much shorter.
fn shortest(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.0$e}", digits - 1).parse().unwrap_or(value);
    let (plain, scientific) = (format!("{}", rounded + 0.0), format!("{rounded:e}"));
    if plain.len() <= scientific.len() + "000".len() { plain } else { scientific }
}

/// The labelled series, each label once, in as many columns as fit.
struct Legend<'a> {
    entries: Vec<&'a Series>,
    entry_width: u32,
    across: u32,
}

impl<'a> Legend<'a> {
    fn new(panels: &'a [Panel], width: u32) -> Self {
        let mut entries: Vec<&Series> = Vec::new();
        for series in panels.iter().flat_map(|panel| &panel.series) {
            if !series.label.is_empty() && entries.iter().all(|seen| seen.label != series.label) {
                entries.push(series);
            }
        }
        let longest = entries.iter().map(|series| series.label.chars().count()).max().unwrap_or(0);
        let room = width - 2 * LEGEND_MARGIN;
        let entry_width = (LEGEND_SWATCH + CHARACTER * (longest as u32 + 2)).min(room);
        Self { entries, entry_width, across: room / entry_width }
    }

    fn height(&self) -> u32 {
        LEGEND_ROW * (self.entries.len() as u32).div_ceil(self.across) + LEGEND_ROW / 2
    }

    fn draw(&self, area: &Area<'_>) -> Result<()> {
        for (series, index) in self.entries.iter().zip(0..) {
            let x = (LEGEND_MARGIN + index % self.across * self.entry_width) as i32;
            let y = (LEGEND_ROW * (index / self.across) + LEGEND_ROW / 2) as i32;
            if series.is_line() {
                area.draw(&PathElement::new([(x, y), (x + 26 * PX as i32, y)], series.style()))?;
            } else {
                area.draw(&Circle::new((x + 13 * PX as i32, y), 3 * PX, series.style()))?;
            }
            let label = fit(&series.label, self.entry_width - LEGEND_SWATCH);
            area.draw(&Text::new(
                label,
                (x + LEGEND_SWATCH as i32, y - 6 * PX as i32),
                (FONT, 16 * PX),
            ))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_at_any_scale() {
        assert_eq!(tick(0.1 + 0.2 - 0.3, &(-1.0..1.0)), "0");
        assert_eq!(tick(0.1 + 0.2, &(-1.0..1.0)), "0.3");
        assert_eq!(tick(2e-17, &(0.0..1e-16)), "2e-17");
    }

    #[test]
    fn text_stays_text() {
        let label = "<script>&\u{1b}";
        let series =
            Series { label: label.into(), points: vec![(0.0, 1.0)], mark: Mark::Dots, colour: 0 };
        let panel = Panel {
            title: label.into(),
            x_label: label.into(),
            y_label: label.into(),
            series: vec![series],
        };
        let svg = draw(label, &[panel]).unwrap();
        assert_eq!(svg.matches("&lt;script&gt;&amp; \n").count(), 5, "{svg}");
    }
}
