//! A time zone, in which people read times and write dates.

use std::fmt;
use std::str::FromStr;

use jiff::civil::{Date, date};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use super::Timestamp;
use crate::error::{Error, ErrorKind, Result};

/// A time zone. The default is UTC.
///
/// It is parsed from a name such as `Asia/Urumqi`, an offset such as `+06:00`, `-0330` or `UTC+6`,
/// or `local` for this computer's zone.
///
/// ```
/// let zone: boghum::Zone = "+06:00".parse()?;
/// assert_eq!(zone.offset_seconds("2024-03-01T09:30:00Z".parse()?), 6 * 3600);
/// # Ok::<(), boghum::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Zone(TimeZone);

impl Zone {
    /// How many seconds the zone's clocks are ahead of UTC at `moment`.
    pub fn offset_seconds(&self, moment: Timestamp) -> i32 {
        self.rules().to_offset(moment.to_jiff()).seconds()
    }

    /// The Unix second at which a day begins, even if the clocks skip or repeat its midnight.
    pub(crate) fn midnight(&self, day: Date) -> i64 {
        let (AmbiguousOffset::Unambiguous { offset }
        | AmbiguousOffset::Gap { before: offset, .. }
        | AmbiguousOffset::Fold { before: offset, .. }) =
            self.0.to_ambiguous_timestamp(day.into()).offset();
        day.duration_since(date(1970, 1, 1)).as_secs() - i64::from(offset.seconds())
    }

    pub(crate) fn rules(&self) -> &TimeZone {
        &self.0
    }
}

impl Default for Zone {
    fn default() -> Zone {
        Zone(TimeZone::UTC)
    }
}

/// Its name, or its offset, or `local` for a computer's zone that has neither.
impl fmt::Display for Zone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.0.iana_name(), self.0.to_fixed_offset()) {
            (Some(name), _) => f.write_str(name),
            (None, Ok(offset)) => write!(f, "UTC{offset}"),
            (None, Err(_)) => f.write_str("local"),
        }
    }
}

impl FromStr for Zone {
    type Err = Error;

    fn from_str(name: &str) -> Result<Zone> {
        let refuse = |why: String| {
            let choices = "use a name such as Asia/Urumqi, an offset such as +06:00, or local";
            Error::new(ErrorKind::Input, format!("{why}; {choices}"))
        };
        let rules = match name.trim().to_ascii_lowercase().as_str() {
            "utc" | "gmt" | "z" => TimeZone::UTC,
            "local" => TimeZone::try_system()
                .map_err(|cause| refuse(format!("this computer's zone is unknown ({cause})")))?,
            lowercase => offset(lowercase)
                .map(TimeZone::fixed)
                .or_else(|| TimeZone::get(lowercase).ok().filter(|zone| !zone.is_unknown()))
                .ok_or_else(|| refuse(format!("the time zone {name:?} is unknown")))?,
        };
        Ok(Zone(rules))
    }
}

/// A sign and hours, perhaps with minutes after them and `utc` or `gmt` before.
fn offset(text: &str) -> Option<Offset> {
    let text = text.strip_prefix("utc").or(text.strip_prefix("gmt")).unwrap_or(text).trim_start();
    let clock = text.strip_prefix(['+', '-', '−']).filter(|clock| clock.is_ascii())?;
    let (hours, minutes) = match clock.split_once(':') {
        Some(parts) => parts,
        None if clock.len() > 2 => clock.split_at(clock.len() - 2),
        None => (clock, "00"),
    };
    let is_number = |digits: &str| digits.bytes().all(|digit| digit.is_ascii_digit());
    if !(is_number(hours) && is_number(minutes) && hours.len() <= 2 && minutes.len() == 2) {
        return None;
    }
    let (hours, minutes): (i32, i32) = (hours.parse().ok()?, minutes.parse().ok()?);
    let seconds = (hours < 24 && minutes < 60).then_some(hours * 3600 + minutes * 60)?;
    Offset::from_seconds(if text.starts_with('+') { seconds } else { -seconds }).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_zone_is_a_name_or_an_offset() {
        let moments = ["2024-01-15T12:00:00Z", "2024-07-15T12:00:00Z"].map(|m| m.parse().unwrap());
        for (name, shown, minutes) in [
            ("utc", "UTC", [0, 0]),
            ("+6", "UTC+06", [360, 360]),
            (" UTC+05:45 ", "UTC+05:45", [345, 345]),
            ("-0330", "UTC-03:30", [-210, -210]),
            ("gmt−8", "UTC-08", [-480, -480]),
            ("europe/berlin", "Europe/Berlin", [60, 120]),
        ] {
            let zone: Zone = name.parse().unwrap();
            assert_eq!(moments.map(|moment| zone.offset_seconds(moment) / 60), minutes, "{name}");
            assert_eq!((zone.to_string(), shown.parse::<Zone>().unwrap()), (shown.into(), zone));
        }
        for name in ["", "6", "+", "+24", "+6:5", "+06:60", "+-6", "+٦", "Mars/Base", "../UTC"] {
            let error = name.parse::<Zone>().unwrap_err().to_string();
            assert!(error.contains("is unknown"), "{name}: {error}");
        }
    }
}
