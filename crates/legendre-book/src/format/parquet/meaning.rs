//! What stored values stand for: Parquet keeps dates, decimals and text as integers and bytes.

use std::fmt::Write;

use chrono::{DateTime, NaiveTime};
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::schema::types::ColumnDescriptor;

use crate::format::nested::with_integer;
use crate::notation::dates::TimeOfDay;
use crate::notation::units::SECONDS_PER_DAY;
use crate::{Cell, Moment};

const MILLI: i64 = 1_000;
const MICRO: i64 = 1_000_000;
const NANO: i64 = 1_000_000_000;

/// A value as it is stored.
#[derive(Clone, Copy)]
pub(super) enum Stored<'a> {
    Truth(bool),
    Integer(i64),
    Single(f32),
    Double(f64),
    Bytes(&'a [u8]),
}

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    /// The value itself, with bytes as text where they are UTF-8.
    Plain,
    /// A whole number of so many bits, stored as a signed one.
    Unsigned { bits: u32 },
    /// A whole number with its decimal point moved `scale` places to the left.
    Decimal { scale: i32 },
    /// Days since the start of 1970.
    Day,
    /// Parts of a second since then.
    Instant { per_second: i64, is_utc: bool },
    /// Parts of a second since midnight.
    Time { per_second: i64 },
    /// Bytes that are neither text nor a number that is read here.
    Opaque,
}

impl Meaning {
    pub(super) fn of(column: &ColumnDescriptor) -> Self {
        let per_second = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => MILLI,
            TimeUnit::MICROS => MICRO,
            TimeUnit::NANOS => NANO,
        };
        let instant = |per_second, is_utc| Self::Instant { per_second, is_utc };
        // Older writers give only the converted type, and the oldest mark timestamps by INT96.
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Timestamp(stamp)), _) => {
                instant(per_second(&stamp.unit), stamp.is_adjusted_to_u_t_c)
            }
            (Some(LogicalType::Time(time)), _) => Self::Time { per_second: per_second(&time.unit) },
            (Some(LogicalType::Uuid | LogicalType::Float16), _) => Self::Opaque,
            (_, ConvertedType::TIMESTAMP_MILLIS) => instant(MILLI, true),
            (_, ConvertedType::TIMESTAMP_MICROS) => instant(MICRO, true),
            (_, ConvertedType::TIME_MILLIS) => Self::Time { per_second: MILLI },
            (_, ConvertedType::TIME_MICROS) => Self::Time { per_second: MICRO },
            (_, ConvertedType::DATE) => Self::Day,
            (_, ConvertedType::DECIMAL) => Self::Decimal { scale: column.type_scale() },
            (_, ConvertedType::UINT_32) => Self::Unsigned { bits: 32 },
            (_, ConvertedType::UINT_64) => Self::Unsigned { bits: 64 },
            (_, ConvertedType::INTERVAL | ConvertedType::BSON) => Self::Opaque,
            _ if column.physical_type() == Type::INT96 => instant(MILLI, false),
            _ => Self::Plain,
        }
    }

    /// Gives `take` the cell that `stored` stands for.
    pub(super) fn with_cell<T>(self, stored: Stored, take: impl FnOnce(Cell) -> T) -> T {
        match (self, stored) {
            (_, Stored::Truth(value)) => take(Cell::Text(if value { "true" } else { "false" })),
            (_, Stored::Double(value)) => take(Cell::Number(value)),
            (_, Stored::Single(value)) => take(Cell::Number(widen(value))),
            (Self::Unsigned { bits }, Stored::Integer(value)) => {
                with_integer(i128::from(value).rem_euclid(1 << bits), take)
            }
            (Self::Decimal { scale }, Stored::Integer(digits)) => {
                with_decimal(digits.into(), scale, take)
            }
            (Self::Day, Stored::Integer(days)) => {
                with_instant(days.saturating_mul(SECONDS_PER_DAY as i64), false, take)
            }
            (Self::Instant { per_second, is_utc }, Stored::Integer(parts)) => {
                with_instant(parts.div_euclid(per_second), is_utc, take)
            }
            (Self::Time { per_second }, Stored::Integer(parts)) => {
                let time = DateTime::from_timestamp(parts / per_second, 0).map(|at| at.time());
                take(Cell::Text(&time.map_or(format!("time {parts}"), |time| time.to_string())))
            }
            (_, Stored::Integer(value)) => with_integer(value.into(), take),
            (_, Stored::Bytes(bytes)) => match (self, big_endian(bytes), str::from_utf8(bytes)) {
                (Self::Decimal { scale }, Some(digits), _) => with_decimal(digits, scale, take),
                (Self::Plain, _, Ok(text)) => take(Cell::Text(text)),
                _ => take(Cell::Text(&hexadecimal(bytes))),
            },
        }
    }
}

/// The double with the shortest digits of `value`: a single 0.2 stands for 0.2, not 0.200000003.
fn widen(value: f32) -> f64 {
    ryu::Buffer::new().format(value).parse().unwrap_or(value.into())
}

/// The signed number in `bytes`, if it has at most 128 bits.
fn big_endian(bytes: &[u8]) -> Option<i128> {
    let (&first, rest) = bytes.split_first()?;
    let sign = i128::from(first.cast_signed());
    rest.iter().try_fold(sign, |high, &byte| Some(high.checked_mul(256)? + i128::from(byte)))
}

fn with_decimal<T>(digits: i128, scale: i32, take: impl FnOnce(Cell) -> T) -> T {
    if scale == 0 {
        return with_integer(digits, take);
    }
    // Parsing rounds once, where converting and then dividing would round twice.
    take(Cell::Number(format!("{digits}e{}", -i64::from(scale)).parse().unwrap_or(f64::NAN)))
}

/// A time so many seconds after the start of 1970. One beyond the years of a [`Moment`] is text.
fn with_instant<T>(seconds: i64, is_utc: bool, take: impl FnOnce(Cell) -> T) -> T {
    match Moment::from_unix_seconds(seconds as f64) {
        Some(Moment { day, time }) if is_utc => {
            let clock = time.map_or(NaiveTime::MIN, |time| time.clock);
            take(Cell::Moment(Moment { day, time: Some(TimeOfDay { clock, offset: Some(0) }) }))
        }
        Some(moment) => take(Cell::Moment(moment)),
        None => {
            let day = DateTime::from_timestamp(seconds, 0).map(|at| at.date_naive().to_string());
            take(Cell::Text(&day.unwrap_or_else(|| format!("second {seconds}"))))
        }
    }
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().fold("0x".into(), |mut text, byte| {
        write!(text, "{byte:02x}").expect("writing to memory cannot fail");
        text
    })
}
