"""Floats that stand for whole numbers. pandas makes them of integers among which one is missing."""

from __future__ import annotations

import pyarrow as pa
import pyarrow.compute as pc

# From these on, a float of so many bits stands for more than one whole number.
_EXACT_BELOW = {16: 2.0**11, 32: 2.0**24, 64: 2.0**53}
_LARGEST_INTEGER = 2.0**64


def spelled(floats: pa.Array) -> pa.Array:
    """Each as a string. A whole number has all its digits, where Arrow would write 1.2e+10."""
    wide = floats.cast(pa.float64())
    is_exact = pc.less(pc.abs(wide), _EXACT_BELOW[floats.type.bit_width])
    is_whole = pc.and_(is_exact, pc.equal(pc.floor(wide), wide))
    digits = pc.if_else(is_whole, wide, None).cast(pa.int64()).cast(pa.large_string())
    if digits.null_count == floats.null_count:
        return digits
    return pc.coalesce(digits, floats.cast(pa.large_string()))


def first_rounded(floats: pa.Array, up_to: float = float("inf")) -> float | None:
    """The first that is too large to be exact, if any."""
    wide = floats.cast(pa.float64())
    size = pc.abs(wide)
    is_rounded = pc.greater_equal(size, _EXACT_BELOW[floats.type.bit_width])
    rounded = wide.filter(pc.and_(is_rounded, pc.less_equal(size, up_to)))
    return float(rounded[0].as_py()) if len(rounded) else None


def first_rounded_integer(floats: pa.Array) -> float | None:
    """The same, unless a fraction or its size shows that these never were integers."""
    wide = floats.cast(pa.float64())
    if pc.any(pc.less(pc.floor(wide), wide)).as_py():
        return None
    return first_rounded(floats, up_to=_LARGEST_INTEGER)


def why_rounded(number: float) -> str:
    return (
        f"{number:.0f} is too large for a float to hold exactly, so its last digits may be wrong; "
        'read the column as integers or strings, as with pandas\' dtype="Int64"'
    )
