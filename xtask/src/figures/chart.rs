//! Line charts, and when two drawings of one count as the same.

use std::ops::Range;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

/// The size of a figure in pixels, however many charts stand side by side in it.
const SIZE: (u32, u32) = (800, 420);

/// Paul Tol's bright scheme, which stays distinct under colour blindness.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0x44, 0x77, 0xaa),
    RGBColor(0xee, 0x66, 0x77),
    RGBColor(0x22, 0x88, 0x33),
    RGBColor(0xcc, 0xbb, 0x44),
    RGBColor(0xaa, 0x33, 0x77),
    RGBColor(0x66, 0xcc, 0xee),
];
const GRID: RGBColor = RGBColor(0xe6, 0xe6, 0xe6);
const TRUTH: RGBColor = RGBColor(0xcc, 0xcc, 0xcc);
const FONT: &str = "sans-serif";

/// Rounding differs between processors, and may move a point of a curve by this many pixels.
const PIXEL_SLACK: i32 = 2;

pub(super) struct Curve {
    pub(super) label: String,
    pub(super) points: Vec<(f64, f64)>,
}

/// What the numbers along an axis stand for.
#[derive(Clone, Copy)]
pub(super) enum Scale {
    Linear,
    /// Exponents of 10.
    Decades,
    /// Exponents of 2.
    Octaves,
}

pub(super) struct Axis {
    pub(super) label: &'static str,
    pub(super) range: Range<f64>,
    pub(super) scale: Scale,
}

pub(super) struct Chart {
    pub(super) title: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    /// Drawn wide and grey, under the others.
    pub(super) truth: Option<Curve>,
    pub(super) curves: Vec<Curve>,
    pub(super) legend: SeriesLabelPosition,
}

impl Axis {
    pub(super) fn linear(label: &'static str, range: Range<f64>) -> Self {
        Self { label, range, scale: Scale::Linear }
    }

    fn tick(&self, at: f64) -> String {
        match self.scale {
            Scale::Linear => format!("{}", (at * 1e6).round() / 1e6 + 0.0),
            Scale::Decades => format!("1e{at:.0}"),
            Scale::Octaves => format!("{:.0}", at.exp2()),
        }
    }
}

/// The charts side by side, as SVG.
pub(super) fn draw(charts: &[Chart]) -> Result<String> {
    let mut svg = String::new();
    let page = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
    page.fill(&WHITE)?;
    for (area, chart) in page.split_evenly((1, charts.len())).iter().zip(charts) {
        chart.draw(area)?;
    }
    page.present()?;
    drop(page);
    Ok(svg)
}

impl Chart {
    fn draw(&self, area: &DrawingArea<SVGBackend<'_>, Shift>) -> Result<()> {
        let mut plot = ChartBuilder::on(area)
            .caption(&self.title, (FONT, 19))
            .margin(14)
            .x_label_area_size(44)
            .y_label_area_size(62)
            .build_cartesian_2d(self.x.range.clone(), self.y.range.clone())?;
        plot.configure_mesh()
            .max_light_lines(0)
            .bold_line_style(GRID)
            .label_style((FONT, 15))
            .x_labels(10)
            .y_labels(12)
            .x_desc(self.x.label)
            .y_desc(self.y.label)
            .x_label_formatter(&|&x| self.x.tick(x))
            .y_label_formatter(&|&y| self.y.tick(y))
            .draw()?;
        let truth = self.truth.iter().map(|curve| (curve, TRUTH.stroke_width(7)));
        let others = self.curves.iter().zip(COLOURS.map(|colour| colour.stroke_width(2)));
        for (curve, style) in truth.chain(others) {
            plot.draw_series(LineSeries::new(curve.points.iter().copied(), style))?
                .label(&curve.label)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
        }
        plot.configure_series_labels()
            .position(self.legend.clone())
            .label_font((FONT, 15))
            .background_style(WHITE.mix(0.9))
            .border_style(GRID)
            .draw()?;
        Ok(())
    }
}

/// Whether two lines of SVG are equal but for [`PIXEL_SLACK`] in the points of a curve.
pub(super) fn looks_the_same(stored: &str, fresh: &str) -> bool {
    fn parts(line: &str) -> Option<(&str, Vec<i32>)> {
        let (style, rest) = line.split_once("points=\"")?;
        let points = rest.strip_suffix("\"/>")?.split([' ', ',']).filter(|text| !text.is_empty());
        Some((style, points.map(|text| text.parse().ok()).collect::<Option<_>>()?))
    }
    let (Some((old_style, old)), Some((new_style, new))) = (parts(stored), parts(fresh)) else {
        return stored == fresh;
    };
    old_style == new_style
        && old.len() == new.len()
        && old.iter().zip(new).all(|(old, new)| (old - new).abs() <= PIXEL_SLACK)
}

#[cfg(test)]
mod tests {
    use super::looks_the_same;

    #[test]
    fn only_a_curves_points_may_differ_and_only_slightly() {
        let line = |colour, points| format!("<polyline stroke=\"{colour}\" points=\"{points}\"/>");
        let stored = line("red", "1,10 2,20 ");
        assert!(looks_the_same(&stored, &line("red", "1,12 2,19 ")));
        for fresh in [line("red", "1,13 2,20 "), line("red", "1,10 "), line("blue", "1,10 2,20 ")] {
            assert!(!looks_the_same(&stored, &fresh), "{fresh}");
        }
        assert!(!looks_the_same("1e-9", "1e-8"));
    }
}
