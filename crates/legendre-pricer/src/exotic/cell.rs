//! Dyadic intervals of the log-price.

use std::ops::Range;

/// The level of the narrowest cells, 2⁻⁴⁰ wide. Near 1, doubles still tell their insides apart.
pub(super) const FINEST: i32 = 40;

/// The level of the widest cells, 2¹² wide: more than the logarithms of doubles span.
pub(super) const COARSEST: i32 = -12;

/// 2ⁿ, for n from −1022 to 1023.
#[inline(always)]
pub(super) fn power_of_two(n: i32) -> f64 {
    f64::from_bits(((n + f64::MAX_EXP - 1) as u64) << (f64::MANTISSA_DIGITS - 1))
}

/// The width of the cells of a level.
#[inline(always)]
pub(super) fn width(level: i32) -> f64 {
    power_of_two(-level)
}

/// The finest level whose cells are at least `least` wide.
pub(super) fn level_of(least: f64) -> i32 {
    (-least.log2().ceil() as i32).clamp(COARSEST, FINEST)
}

/// The interval from `index` to `index + 1`, in units of 2^−`level`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cell {
    pub level: i32,
    pub index: i64,
}

impl Cell {
    pub(super) fn containing(level: i32, y: f64) -> Self {
        Self { level, index: (y / width(level)).floor() as i64 }
    }

    #[inline(always)]
    pub(super) fn width(self) -> f64 {
        width(self.level)
    }

    #[inline(always)]
    pub(super) fn lower(self) -> f64 {
        self.index as f64 * self.width()
    }

    #[inline(always)]
    pub(super) fn upper(self) -> f64 {
        (self.index + 1) as f64 * self.width()
    }

    /// The lower half (`side` 0) or the upper half (`side` 1).
    #[inline(always)]
    pub(super) fn half(self, side: usize) -> Self {
        Self { level: self.level + 1, index: 2 * self.index + side as i64 }
    }

    pub(super) fn parent(self) -> Self {
        Self { level: self.level - 1, index: self.index >> 1 }
    }
}

/// Adjacent cells of one level.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub level: i32,
    pub indices: Range<i64>,
}

impl Row {
    pub(super) fn covering(level: i32, lower: f64, upper: f64) -> Self {
        let index = |y| Cell::containing(level, y).index;
        Self { level, indices: index(lower)..index(upper) + 1 }
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = Cell> + use<> {
        let level = self.level;
        self.indices.clone().map(move |index| Cell { level, index })
    }
}
