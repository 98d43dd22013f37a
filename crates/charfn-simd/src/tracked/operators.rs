//! How sums, products and quotients pass on their errors.

use std::ops::Neg;

use super::{EPSILON_SQUARED, LEAST_VARIANCE, Tracked, combine};
use crate::first_order::{FirstOrder, operator};
use crate::plain::Plain;
use crate::{ComplexLanes, Field, Lanes};

operator!(inlined [X: Plain] Add add(a: Tracked<X>, b: Tracked<X>) {
    let declared = a.declared | b.declared;
    Tracked::sum(a.value + b.value, combine::<X>(declared, a.variance, b.variance), declared)
});
operator!(inlined [X: Plain] Sub sub(a: Tracked<X>, b: Tracked<X>) { a + -b });
// |δ(ab)| ≤ |b| δa + |a| δb + δa δb. The last term is all there is when both have cancelled.
operator!(inlined [X: Plain] Mul mul(a: Tracked<X>, b: Tracked<X>) {
    let declared = a.declared | b.declared;
    let (from_a, from_b) = (b.value.square_times(a.variance), a.value.square_times(b.variance));
    let first = combine::<X>(declared, from_a, from_b);
    let inherited = combine::<X>(declared, first, a.variance * b.variance * EPSILON_SQUARED);
    Tracked::rounded(a.value * b.value, inherited, X::lesser(a.floor(), b.floor()), declared)
});
operator!(inlined [X: Plain] Div div(a: Tracked<X>, b: Tracked<X>) { a * b.recip() });

operator!(inlined [X: Plain] Add add(a: Tracked<X>, b: f64) {
    let is_tiny = b != 0.0 && b * b < LEAST_VARIANCE;
    let inherited = if is_tiny { a.variance + LEAST_VARIANCE } else { a.variance };
    Tracked::sum(a.value + b, inherited, a.declared)
});
operator!(inlined [X: Plain] Sub sub(a: Tracked<X>, b: f64) { a + -b });
operator!(inlined [X: Plain] Mul mul(a: Tracked<X>, b: f64) {
    Tracked::rounded(a.value * b, a.variance * b * b, a.floor(), a.declared)
});

operator!(inlined [V: Lanes] Add add(a: Tracked<ComplexLanes<V>>, b: Tracked<f64>) {
    let declared = a.declared | b.declared;
    let inherited = combine::<ComplexLanes<V>>(declared, a.variance, a.variance.splat(b.variance));
    Tracked::rounded(a.value + b.value, inherited, inherited.splat(b.floor()), declared)
});
operator!(inlined [V: Lanes] Sub sub(a: Tracked<ComplexLanes<V>>, b: Tracked<f64>) { a + -b });
operator!(inlined [V: Lanes] Mul mul(a: Tracked<ComplexLanes<V>>, b: Tracked<f64>) {
    let declared = a.declared | b.declared;
    let slack = (b.variance + b.floor()) * EPSILON_SQUARED;
    let largest = combine::<f64>(declared, b.value * b.value, slack);
    let from_b = a.value.square_times(a.variance.splat(b.variance));
    let floor = a.variance.min(a.variance.splat(b.floor()));
    let inherited = combine::<ComplexLanes<V>>(declared, a.variance * largest, from_b);
    Tracked::rounded(a.value * b.value, inherited, floor, declared)
});

impl<X: Plain> Neg for Tracked<X> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { value: -self.value, ..self }
    }
}
