//! A formula that loses its digits. The European tests use this file too.

use legendre_pricer::charfn_models::{
    Field, Formula, Number, Parameter, Range, Real, Strip, martingale,
};

/// CGMY as it is usually written, which cancels when Y is near 1 or M is large.
pub(crate) struct TextbookCgmy;

impl Formula for TextbookCgmy {
    const NAME: &str = "textbook-cgmy";
    const PARAMETERS: &[Parameter] = &[
        Parameter::new("c", "activity", Range::ANY, (0.0, 1.0)),
        Parameter::new("g", "decay below", Range::ANY, (0.0, 1.0)),
        Parameter::new("m", "decay above", Range::ANY, (0.0, 1.0)),
        Parameter::new("y", "fine structure", Range::ANY, (0.0, 1.0)),
    ];
    const LEVY: bool = true;

    fn log_mgf<Z: Number>(p: &[Z::Real], t: Z::Real) -> impl Fn(Z) -> Z {
        let (c, g, m, y) = (p[0], p[1], p[2], p[3]);
        let scale = c * t * (-y + 2.0).gamma() / (y * (y - 1.0));
        let at_zero = (m.ln() * y).exp() + (g.ln() * y).exp();
        martingale(move |z: Z| {
            (((-z + m).ln() * y).exp() + ((z + g).ln() * y).exp() - at_zero) * scale
        })
    }

    fn strip(p: &[f64], _: f64) -> Strip {
        Strip::new(-p[1], p[2])
    }
}
