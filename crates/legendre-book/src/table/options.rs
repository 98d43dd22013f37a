//! What the user can say about a table that does not say it itself.

use std::mem::take;

use encoding_rs::Encoding;

use crate::Decimal;
use crate::setting::{Form, Setting, Settings, pair, store};

/// How to read a table that leaves something open. The default suits nearly every file.
///
/// Its [settings](Settings::with_setting) are `column`, `sheet` (a name, or a position from 1), `decimal`
/// (`point` or `comma`) and `encoding` (such as `windows-1251`, which a byte-order mark outranks).
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(crate) decimal: Option<Decimal>,
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) sheet: Option<String>,
    /// What the user says that a column holds, and the column's name.
    pub(crate) columns: Vec<(String, String)>,
}

impl ReadOptions {
    /// Says that the column called `name` holds `field`, whatever it or any other looks like.
    ///
    /// `field` is any name of a [`Field`](crate::Field), a model's parameter, or `none` for a column
    /// that is no input. `name` may also be the column's position, from 1.
    #[must_use]
    pub fn with_column(mut self, field: &str, name: &str) -> Self {
        self.columns.push((field.trim().into(), name.trim().into()));
        self
    }
}

impl Settings for ReadOptions {
    const ALL: &'static [Setting<Self>] = &[
        Setting::text(
            "column",
            Form::Repeated("FIELD=NAME"),
            "Read the column NAME (or the one at that position) as FIELD; none=NAME reads it as nothing",
            |own, text| {
                let (field, name) = pair(text, "FIELD=NAME, such as strike=K")?;
                *own = take(own).with_column(field, name);
                Ok(())
            },
        ),
        Setting::text(
            "sheet",
            Form::Value("NAME"),
            "The sheet of a workbook, or the key of an array of records in JSON, or its position",
            |own, text| {
                own.sheet = Some(text.into());
                Ok(())
            },
        ),
        Setting::word(
            "decimal",
            &["point", "comma"],
            "The decimal mark, for a file whose numbers (1,234 or 1.234) do not show it",
            |own, at| own.decimal = Some([Decimal::Point, Decimal::Comma][at]),
        ),
        Setting::text(
            "encoding",
            Form::Value("NAME"),
            "The encoding, if it is not UTF-8, UTF-16 or Windows-1252",
            |own, text| {
                let expected = "expected a name such as utf-8, utf-16, windows-1251 or shift_jis";
                store(
                    &mut own.encoding,
                    Encoding::for_label_no_replacement(text.as_bytes()).ok_or(expected),
                )
            },
        ),
    ];
}
