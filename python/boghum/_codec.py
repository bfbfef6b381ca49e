"""Compressed text in a column of one's own."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Unpack

from . import _native
from ._query import PatternOptions, sought

if TYPE_CHECKING:
    import pyarrow as pa


class Table:
    """A B16 table, which says what text each 16-bit code stands for.

    Each text becomes a blob of its own. Nothing in a blob names its table, so keep that with your
    schema. A built-in table never changes.

    >>> table = Table.builtin("ug")
    >>> blob = table.encode("بۇ كىتابنى ئوقۇدۇم")
    >>> table.matcher("تاب").is_match(blob), table.decode(blob)
    (True, 'بۇ كىتابنى ئوقۇدۇم')
    """

    def __init__(self, table: _native.Table) -> None:
        self._table = table

    @staticmethod
    def builtin(name: str) -> Table:
        """The built-in table "ug", "ug-syllables", "kk", "ky", "uz", "tr" or "vi"."""
        return Table(_native.Table.builtin(name))

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Table:
        """Reads a table's file, as `boghum train` writes it or `to_tsv` gives it."""
        return Table(_native.Table.load(path))

    @staticmethod
    def train(texts: Iterable[str], lang: str = "ug") -> Table:
        """Makes a table that suits texts like these. A megabyte or more of them is best."""
        trainer = _native.Trainer(lang)
        for text in [texts] if isinstance(texts, str) else texts:
            trainer.add(text)
        return Table(trainer.finish())

    def to_tsv(self) -> str:
        """The contents of its file, to save as UTF-8."""
        return self._table.to_tsv()

    def encode(self, text: str) -> bytes:
        """The codes of any text."""
        return self._table.encode(text)

    def decode(self, blob: bytes | bytearray | memoryview) -> str:
        """The text that `encode` was given."""
        return self._table.decode(_as_bytes(blob))

    def encode_arrow(self, texts: Any) -> pa.ChunkedArray:
        """Encodes an array or a Series of strings. A null stays a null."""
        import pyarrow as pa

        from ._arrow import map_column

        return map_column(texts, pa.large_string(), pa.large_binary(), self._table.encode_column)

    def decode_arrow(self, blobs: Any) -> pa.ChunkedArray:
        """Decodes an array or a Series of blobs. A null stays a null."""
        import pyarrow as pa

        from ._arrow import map_column

        return map_column(blobs, pa.large_binary(), pa.large_string(), self._table.decode_column)

    def matcher(self, pattern: str | Iterable[str], **options: Unpack[PatternOptions]) -> Matcher:
        """Prepares to look for a pattern in this table's blobs, as `Archive.grep` would."""
        return Matcher(_native.Matcher(self._table, sought(pattern, options)))

    def __reduce__(self) -> tuple[Callable[[str], Table], tuple[str]]:
        name = self._table.name()
        return (Table.builtin, (name,)) if name else (_from_tsv, (self.to_tsv(),))


def _from_tsv(tsv: str) -> Table:
    return Table(_native.Table.from_tsv(tsv))


def _as_bytes(blob: bytes | bytearray | memoryview) -> bytes:
    return blob if isinstance(blob, bytes) else memoryview(blob).tobytes()


class Matcher:
    """Finds a pattern in blobs without decoding them. It comes from `Table.matcher`."""

    def __init__(self, matcher: _native.Matcher) -> None:
        self._matcher = matcher

    def is_match(self, blob: bytes | bytearray | memoryview) -> bool:
        """Whether the text of this blob holds the pattern."""
        return self._matcher.is_match(_as_bytes(blob))

    def match_arrow(self, blobs: Any) -> pa.ChunkedArray:
        """The same for each of an array or a Series of blobs, as a mask. A null stays a null."""
        import pyarrow as pa

        from ._arrow import map_column

        answers = map_column(blobs, pa.large_binary(), pa.uint8(), self._matcher.match_column)
        return answers.cast(pa.bool_())
