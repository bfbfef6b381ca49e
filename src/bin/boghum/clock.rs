//! Times as people read them, in the zone that they asked for.

use std::fmt;

use boghum::{Timestamp, Zone};
use jiff::civil::DateTime;
use jiff::tz::Offset;

use crate::failure::Failure;

const VARIABLE: &str = "BOGHUM_TZ";

#[derive(clap::Args)]
pub struct ZoneFlag {
    /// The zone of `date:` and of the times shown: a name such as Asia/Urumqi, an offset such as
    /// +06:00, or local [default: BOGHUM_TZ, or else UTC]
    #[arg(long, global = true, value_name = "ZONE", allow_hyphen_values = true)]
    #[arg(display_order = 900)]
    pub tz: Option<String>,
}

impl ZoneFlag {
    /// Only the commands that need a zone ask, so a wrong variable does not stop the others.
    pub fn zone(&self) -> Result<Zone, Failure> {
        let variable = std::env::var_os(VARIABLE).filter(|name| !name.is_empty());
        let (source, name) = match (&self.tz, &variable) {
            (Some(name), _) => ("--tz", name.into()),
            (None, Some(name)) => (VARIABLE, name.to_string_lossy()),
            (None, None) => return Ok(Zone::default()),
        };
        name.parse().map_err(|error| Failure::new(format!("{source}: {error}")))
    }
}

/// What the calendars and clocks of a zone show at some moment.
#[derive(Clone, Copy)]
pub struct LocalTime(DateTime);

impl LocalTime {
    pub fn new(moment: Timestamp, zone: &Zone) -> LocalTime {
        // Every moment and every zone's offset is within jiff's range, so no default is taken.
        let offset = Offset::from_seconds(zone.offset_seconds(moment)).unwrap_or(Offset::UTC);
        let moment = jiff::Timestamp::from_second(moment.unix_seconds()).unwrap_or_default();
        LocalTime(offset.to_datetime(moment))
    }

    /// `2024-03-01`
    pub fn day(self) -> jiff::civil::Date {
        self.0.date()
    }

    /// `09:30`
    pub fn minute(self) -> String {
        format!("{:02}:{:02}", self.0.hour(), self.0.minute())
    }

    /// Appends `2024-03-01 09:30`.
    pub fn push_to_the_minute(self, text: &mut String) {
        // Writing to a string cannot fail.
        let _ = fmt::Write::write_fmt(text, format_args!("{self}"));
        text.truncate(text.len() - ":00".len());
    }
}

/// `2024-03-01 09:30:00`
impl fmt::Display for LocalTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let printer = jiff::fmt::temporal::DateTimePrinter::new().separator(b' ');
        printer.print_datetime(&self.0, jiff::fmt::StdFmtWrite(f)).map_err(|_| fmt::Error)
    }
}
