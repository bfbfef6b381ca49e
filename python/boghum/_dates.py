"""Moments as the compiled part takes them: microseconds since 1970 in UTC."""

from datetime import UTC, datetime, timedelta

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)


def with_zone(date: datetime) -> datetime:
    """The same date, in UTC if it has no zone."""
    if not isinstance(date, datetime):
        raise TypeError(f"a date must be a datetime, not {type(date).__name__}")
    return date.replace(tzinfo=UTC) if date.utcoffset() is None else date


def to_microseconds(date: datetime) -> int:
    return (with_zone(date) - EPOCH) // _MICROSECOND
