"""Arrow's tables and arrays, to and from the buffers that the compiled part reads and writes.

pyarrow casts each column to one of a few layouts, and a batch of rows crosses as a copy of their
bytes. So the compiled part needs no Arrow library and no unsafe code. `src/columns.rs` is the other
end.
"""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date, time, timedelta
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from . import _numbers
from ._errors import InputError
from ._writer import to_json

# Enough rows to hide Python's share of the work, and few enough for Ctrl-C to be heard soon.
_BATCH_ROWS = 1 << 14
_TICKS_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_STRING = pa.large_string()
_UTC = pa.timestamp("us", "UTC")
_USUAL_NAMES = {
    "text": ["text"],
    "from": ["sender", "from"],
    "chat": ["chat"],
    "date": ["date"],
    "id": ["id"],
}
# The columns in which pandas and Dask put an index that has no name.
_UNNAMED_INDEX = re.compile(r"__index_level_\d+__|__null_dask_index__")
_FIXED_ZONE = re.compile(r"([-+])(\d\d):?(\d\d)")
_HITS = pa.schema(
    [(name, _STRING) for name in ("id", "text", "sender", "chat")]
    + [("date", _UTC), ("fields", _STRING), ("score", pa.float32()), ("shard", pa.uint32())]
)

# A column's number of rows, and its buffers.
BuiltColumn = tuple[int, list[bytes]]


class Column(NamedTuple):
    rows: int
    validity: bytes
    first_bit: int
    numbers: bytes
    data: bytes


class Field(NamedTuple):
    name: str
    is_json: bool
    values: Column


class Rows(NamedTuple):
    first: int
    without_text: int
    text: Column
    id: Column | None
    sender: Column | None
    chat: Column | None
    date: Column | None
    ticks_per_second: int
    objects: Column | None
    fields: list[Field]
    flaws: dict[str, str]
    """What is wrong with a column, by its name."""


def _column(array: pa.Array) -> Column:
    """A copy of an array of 64-bit numbers, or of strings or blobs with 64-bit offsets."""
    validity, numbers, *data = array.buffers()
    start, end = array.offset, array.offset + len(array)
    bits = validity[start // 8 : (end + 7) // 8].to_pybytes() if array.null_count else b""
    numbers = numbers[start * 8 : (end + len(data)) * 8].to_pybytes()
    values = b""
    if data and data[0] is not None:
        offsets = memoryview(numbers).cast("q")
        values = data[0][offsets[0] : offsets[-1]].to_pybytes()
    return Column(len(array), bits, start % 8, numbers, values)


def _array(kind: pa.DataType, built: BuiltColumn) -> pa.Array:
    rows, buffers = built
    return pa.Array.from_buffers(kind, rows, [pa.py_buffer(buffer) for buffer in buffers])


def table_of_hits(batches: list[dict[str, BuiltColumn]]) -> pa.Table:
    arrays = ([_array(field.type, batch[field.name]) for field in _HITS] for batch in batches)
    return pa.Table.from_batches([pa.record_batch(it, schema=_HITS) for it in arrays], _HITS)


@contextmanager
def _reading(what: str) -> Iterator[None]:
    try:
        yield
    except (pa.ArrowInvalid, pa.ArrowTypeError, pa.ArrowNotImplementedError, InputError) as error:
        raise InputError(f"{what}: {error}") from error
    except UnicodeError as error:
        raise InputError(f"{what}: a string is not Unicode text: {error}") from error


def map_column(
    values: Any, given: pa.DataType, made: pa.DataType, change: Callable[[Column], BuiltColumn]
) -> pa.ChunkedArray:
    """The result of `change` on each batch of `values`, which are strings or blobs as `given`."""
    with _reading("the column"):
        if not hasattr(values, "__arrow_c_stream__"):
            is_arrow = hasattr(values, "__arrow_c_array__")
            values = [pa.array(values, None if is_arrow else given)]
        parts = (_plain(part) for chunk in pa.chunked_array(values).chunks for part in _cut(chunk))
        arrays = [_array(made, change(_column(part.cast(given)))) for part in parts]
    return pa.chunked_array(arrays, made)


def _cut(rows: Any) -> Iterator[Any]:
    return (rows.slice(start, _BATCH_ROWS) for start in range(0, len(rows), _BATCH_ROWS))


def from_pandas(table: Any) -> Any:
    """A DataFrame of pandas as a table with all of its index. Anything else is left as it is."""
    pandas = sys.modules.get("pandas")
    if pandas is None or not isinstance(table, pandas.DataFrame):
        return table
    # By default an index of evenly spaced numbers becomes no column, but only a note.
    return pa.Table.from_pandas(table, preserve_index=True)


def _lost_indexes(schema: pa.Schema) -> dict[str, str]:
    """The named indexes that are only such a note. It is no source of values, since it stays the
    same when the rows are sorted or filtered."""
    why = (
        "pandas left the values of this index out of the table, so they are not stored; "
        "give the DataFrame itself, or call reset_index() before converting it"
    )
    indexes = (schema.pandas_metadata or {}).get("index_columns", [])
    names = [index.get("name") for index in indexes if isinstance(index, dict)]
    return {name: why for name in names if name and name not in schema.names}


def _batches(table: Any) -> Iterator[pa.RecordBatch]:
    table = from_pandas(table)
    if hasattr(table, "__arrow_c_stream__"):
        is_reader = isinstance(table, pa.RecordBatchReader)
        yield from table if is_reader else pa.RecordBatchReader.from_stream(table)
        return
    for part in table if isinstance(table, Iterable) else [table]:
        if not hasattr(part, "__arrow_c_stream__"):
            raise TypeError(f"expected Arrow's table or a DataFrame, not {type(table).__name__}")
        yield from _batches(part)


def rows_of(table: Any, names: Mapping[str, Any], with_exponents: bool = False) -> Iterator[Rows]:
    """The rows of `table`, a batch at a time. `names` may have `text_field` and the like.

    `with_exponents` writes a field's floats as older releases did, for the hashes that they kept.
    """
    first = 0
    with _reading("the table"):
        for whole in _batches(table):
            roles = _roles(whole.schema.names, names)
            for batch in _cut(whole):
                yield _rows(batch, roles, first, with_exponents)
                first += len(batch)


def _roles(columns: list[str], names: Mapping[str, Any]) -> dict[str, str]:
    """The column for each of a message's own parts that has one."""
    found = f"(found: {', '.join(map(repr, columns[:20]))})"
    if len(set(columns)) < len(columns):
        raise InputError(f"two columns have the same name {found}")
    roles = {role: name for role in _USUAL_NAMES if (name := names.get(f"{role}_field"))}
    for role, name in roles.items():
        if name not in columns:
            raise InputError(f"`{role}_field={name!r}` is not among its columns {found}")
    for role, usual in _USUAL_NAMES.items():
        recased = [name for name in columns if name.lower() in usual]
        for name in usual + recased:
            if role not in roles and name in columns and name not in roles.values():
                roles[role] = name
    if "text" not in roles:
        raise InputError(f"no column is named 'text'; choose one with `text_field=` {found}")
    return roles


def _rows(batch: pa.RecordBatch, roles: dict[str, str], first: int, with_exponents: bool) -> Rows:
    def read(name: str, convert: Callable[[pa.Array], Any]) -> Any:
        with _reading(f"column {name!r}"):
            return convert(_plain(batch.column(name)))

    def own(role: str) -> Column | None:
        return _column(read(roles[role], _names)) if role in roles else None

    texts = read(roles["text"], _texts)
    dates = read(roles["date"], _dates) if "date" in roles else None
    fields = []
    flaws = _lost_indexes(batch.schema)
    for name in batch.schema.names:
        if name not in roles.values() and not _UNNAMED_INDEX.fullmatch(name):
            values = read(name, lambda array: _field(array, with_exponents))
            if values.rounded is not None:
                flaws[name] = _numbers.why_rounded(values.rounded)
            # As in an import, a field cannot have the name of one of a message's own parts.
            stored = f"source_{name}" if name in _USUAL_NAMES else name
            fields.append(Field(stored, values.is_json, _column(values.strings)))
    objects = next((it for it in fields if it.name == "fields" and not it.is_json), None)
    return Rows(
        first=first,
        without_text=texts.null_count,
        text=_column(texts),
        id=own("id"),
        sender=own("from"),
        chat=own("chat"),
        date=None if dates is None else _column(dates),
        ticks_per_second=1 if dates is None else _TICKS_PER_SECOND[dates.type.unit],
        objects=None if objects is None else objects.values,
        fields=[field for field in fields if field is not objects],
        flaws=flaws,
    )


def _plain(array: pa.Array) -> pa.Array:
    """The same values, without a dictionary or runs. If there are none, their type is string."""
    if array.null_count == len(array):
        return pa.nulls(len(array), _STRING)
    if pa.types.is_run_end_encoded(array.type):
        return _plain(pc.run_end_decode(array))
    if pa.types.is_dictionary(array.type):
        return _plain(array.dictionary).take(array.indices)
    return array.cast(_STRING) if _is_string(array.type) else array


def _is_string(kind: pa.DataType) -> bool:
    return kind in (pa.string(), _STRING, pa.string_view())


def _is_binary(kind: pa.DataType) -> bool:
    return kind in (pa.binary(), pa.large_binary(), pa.binary_view())


def _texts(array: pa.Array) -> pa.Array:
    if array.type != _STRING and not _is_binary(array.type):
        raise InputError(f"it holds {array.type}, not text")
    return array.cast(_STRING)


def _names(array: pa.Array) -> pa.Array:
    """Ids, senders or chats, which may be numbers."""
    if pa.types.is_floating(array.type):
        if (rounded := _numbers.first_rounded(array)) is not None:
            raise InputError(_numbers.why_rounded(rounded))
        return _numbers.spelled(pc.if_else(pc.is_nan(array), None, array))
    if isinstance(array.type, pa.BaseExtensionType):
        return pa.array([None if it is None else str(it) for it in array.to_pylist()], _STRING)
    return _strings(array)


def _strings(array: pa.Array) -> pa.Array:
    """Casts to strings. Older pyarrow cannot do that for timestamps in a zone such as +08:00."""
    zone = _FIXED_ZONE.fullmatch(array.type.tz or "") if pa.types.is_timestamp(array.type) else None
    if zone is None:
        return array.cast(_STRING)
    sign, hours, minutes = zone.groups()
    offset = timedelta(hours=int(sign + hours), minutes=int(sign + minutes))
    unit = array.type.unit
    local = pc.add_checked(array.cast(pa.timestamp(unit)), pa.scalar(offset, pa.duration(unit)))
    ending = pa.scalar(sign + hours + minutes, _STRING)
    return pc.binary_join_element_wise(local.cast(_STRING), ending, pa.scalar("", _STRING))


def _dates(array: pa.Array) -> pa.Array:
    if pa.types.is_timestamp(array.type):
        return array
    if pa.types.is_date(array.type):
        return array.cast(pa.timestamp("ms"))
    if array.type != _STRING:
        raise InputError(f"it holds {array.type}; make timestamps of it, or give it another name")
    # pyarrow reads the strings that have a zone and those that have none only apart.
    array = pc.if_else(pc.equal(array, ""), None, array)
    has_zone = pc.match_substring_regex(array, r"[T ]\d.*[-+Z]")
    zoned, bare = pc.if_else(has_zone, array, None), pc.if_else(has_zone, None, array)

    def parsed(unit: str) -> pa.Array:
        kind = pa.timestamp(unit, "UTC")
        return pc.coalesce(zoned.cast(kind), bare.cast(pa.timestamp(unit)).cast(kind))

    try:
        return parsed("us")
    except pa.ArrowInvalid:
        return parsed("ns")


class _FieldValues(NamedTuple):
    strings: pa.Array
    is_json: bool
    """Whether each string is JSON, or else text."""
    rounded: float | None = None
    """One of them, if they seem to be integers that have lost digits."""


def _field(array: pa.Array, with_exponents: bool) -> _FieldValues:
    kind = array.type
    if pa.types.is_floating(kind):
        finite = pc.if_else(pc.is_finite(array.cast(pa.float64())), array, None)
        strings = finite.cast(_STRING) if with_exponents else _numbers.spelled(finite)
        return _FieldValues(strings, is_json=True, rounded=_numbers.first_rounded_integer(finite))
    if pa.types.is_integer(kind) or pa.types.is_boolean(kind) or pa.types.is_decimal(kind):
        return _FieldValues(array.cast(_STRING), is_json=True)
    is_moment = pa.types.is_timestamp(kind) or pa.types.is_date(kind) or pa.types.is_time(kind)
    if kind == _STRING or _is_binary(kind) or is_moment:
        return _FieldValues(_strings(array), is_json=False)
    values = [it if it is None else to_json(_for_json(it)) for it in array.to_pylist()]
    return _FieldValues(pa.array(values, _STRING), is_json=True)


def _for_json(value: object) -> object:
    """A value of a nested column, as JSON can hold it."""
    match value:
        case dict():
            return {name: _for_json(item) for name, item in value.items()}
        case list() | tuple():
            return [_for_json(item) for item in value]
        case float():
            return value if math.isfinite(value) else None
        case None | bool() | int() | str():
            return value
        case bytes():
            return value.decode()
        case date() | time():
            return value.isoformat()
        case timedelta():
            return value.total_seconds()
        case _:
            return str(value)
