"""Keep messages compressed, and search them without decompressing.

>>> import boghum
>>> archive = boghum.Archive.in_memory(lang="ug")
>>> with archive.writer() as writer:
...     writer.add("بۇ كىتابنى ئوقۇدۇم", sender="Aygül")
>>> [hit.sender for hit in archive.search("kitab").top(10)]
['Aygül']

Start from `Archive`, or from `Table` to compress a column of your own. `boghum.dask` spreads an
archive over a cluster.
"""

# An `_archive` is changed by a `_writer`, and answers a `_query` with `_results`. `_codec` stands
# apart. Tables cross to the compiled `_native` by way of `_arrow`, which is imported only when it
# is needed, because importing pyarrow takes longer than most searches. `_numbers` helps it with
# floats.

from ._archive import Archive
from ._codec import Matcher, Table
from ._errors import (
    DamagedError,
    Error,
    FileError,
    IndexWarning,
    InputError,
    InputWarning,
    LimitError,
    LockedError,
    QueryError,
    TableError,
    VersionError,
)
from ._hit import Hit
from ._native import VERSION as _VERSION
from ._query import Query
from ._results import Grep, Search
from ._writer import Summary, Writer

__version__ = _VERSION

__all__ = [
    "Archive",
    "DamagedError",
    "Error",
    "FileError",
    "Grep",
    "Hit",
    "IndexWarning",
    "InputError",
    "InputWarning",
    "LimitError",
    "LockedError",
    "Matcher",
    "Query",
    "QueryError",
    "Search",
    "Summary",
    "Table",
    "TableError",
    "VersionError",
    "Writer",
]

# Tracebacks, help and pickles then show the names that programs use.
for _name in __all__:
    globals()[_name].__module__ = __name__
