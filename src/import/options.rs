//! What a user can say about an input.

use std::fmt;
use std::str::FromStr;

use super::format::{Format, choose};
use crate::error::{Error, Result};

/// How to read an input. The default recognises everything that the input itself settles.
///
/// ```
/// let mut options = boghum::ImportOptions::default();
/// options.date_order = Some("dmy".parse()?);
/// options.timezone = Some("+06:00".into());
/// # Ok::<(), boghum::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ImportOptions {
    /// The input's format.
    pub format: Format,
    /// The encoding of input that is neither UTF-8 nor UTF-16, such as `gb18030` or `windows-1251`.
    pub encoding: Option<String>,
    /// The JSON field or CSV column that holds the text, where it has no usual name. This may also
    /// be a path such as `content.body`, or a column's number from 1.
    pub text_field: Option<String>,
    /// The same for the sender.
    pub from_field: Option<String>,
    /// The same for the date.
    pub date_field: Option<String>,
    /// The same for the chat.
    pub chat_field: Option<String>,
    /// How to read a date such as 01/02/2024, where the input does not settle it.
    pub date_order: Option<DateOrder>,
    /// The zone of times that have none: an offset such as `+08:00`, or a name such as
    /// `Asia/Urumqi`. UTC by default.
    pub timezone: Option<String>,
    /// Passes over each record or file that cannot be read, and lists it in
    /// [`Summary::problems`](crate::Summary::problems). Otherwise the first one is an error.
    pub skip_bad: bool,
}

/// The order of the numbers in a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DateOrder {
    /// Day, month, year.
    Dmy,
    /// Month, day, year.
    Mdy,
    /// Year, month, day.
    Ymd,
}

impl fmt::Display for DateOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            DateOrder::Dmy => "dmy",
            DateOrder::Mdy => "mdy",
            DateOrder::Ymd => "ymd",
        })
    }
}

impl FromStr for DateOrder {
    type Err = Error;

    fn from_str(name: &str) -> Result<DateOrder> {
        choose("date order", name, &[DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd])
    }
}
