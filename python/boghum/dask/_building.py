"""Writing one shard on a worker, from pieces of files or from a partition of a DataFrame."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa

from .. import _native
from .._archive import Archive
from .._arrow import from_pandas, rows_of
from .._errors import Error, InputError
from .._writer import FieldNames, ImportOptions, Summary, Writer
from ._folder import Job, attempt

HASHES = 1 << 128
# How the library's sentences give a line: after the file's name, or in words.
_LINE = re.compile(r"(?<=^:)\d+(?=: )|(?<=which line )\d+|(?<= at line )\d+(?! column)")


class Piece(NamedTuple):
    """An input, or with a `line_format` its lines between two offsets."""

    path: Path
    line_format: str | None
    start: int
    end: int
    is_whole: bool
    counted_bytes: int
    """An offset at or before the start."""
    counted_lines: int
    """How many lines end before that offset."""


class BuiltShard(NamedTuple):
    attempt: str | None
    """The name of its folder, unless it has no messages."""
    summary: Summary
    hash: int = 0
    former_hash: int = 0
    """What a list of shards from an older release may have instead."""


def _writer(job: Job, path: Path, memory: int | None, keep_duplicates: bool) -> Writer:
    # Dask counts a task as one thread.
    archive = Archive.create(path, job.lang, threads=1)
    return archive.writer(memory=memory, keep_duplicates=keep_duplicates)


def from_files(
    job: Job, pieces: list[Piece], options: ImportOptions, memory: int | None
) -> BuiltShard:
    # Parts of files are no inputs of their own: two that begin alike are not one file twice.
    with attempt(job) as path, _writer(job, path, memory, not pieces[0].is_whole) as writer:
        for piece in pieces:
            try:
                _import(writer, piece, options)
            except Error as error:
                if piece.start and error.line is not None:
                    shift = _lines_before(piece)
                    error.line += shift
                    error.args = (*error.args[:-1], _shifted(error.args[-1], piece, shift))
                raise
        summary = writer._commit(compact=False)
    problems = list(summary.problems)
    for piece in filter(lambda piece: piece.start and problems, pieces):
        shift = _lines_before(piece)
        problems = [_shifted(problem, piece, shift) for problem in problems]
    return BuiltShard(
        path.name if summary.added else None, replace(summary, problems=tuple(problems))
    )


def _import(writer: Writer, piece: Piece, options: ImportOptions) -> None:
    if piece.line_format is None:
        writer.import_path(piece.path, **options)
    else:
        fixed = {**options, "format": piece.line_format}
        writer._writer.import_range(piece.path, piece.start, piece.end, fixed)


def _lines_before(piece: Piece) -> int:
    """What turns a line of the piece into one of its file. The piece is read after a blank line."""
    _, lines = _native.scan(piece.path, piece.counted_bytes, piece.start)
    return piece.counted_lines + lines - 1


def _shifted(sentence: str, piece: Piece, shift: int) -> str:
    rest = sentence.removeprefix(str(piece.path))
    if rest == sentence or not rest.startswith(":"):
        return sentence
    return str(piece.path) + _LINE.sub(lambda line: str(int(line[0]) + shift), rest)


def from_partition(
    job: Job, names: FieldNames, memory: int | None, number: int, known: set[str], frame: Any
) -> BuiltShard:
    """Builds nothing if the partition's hash is `known`."""
    try:
        table = pa.table(from_pandas(frame))
        whole = _hash(table, names)
        former = _former_hash(frame, names) if known else whole
        if table.num_rows == 0 or spelled(whole) in known or spelled(former) in known:
            return BuiltShard(None, Summary(), whole, former)
        with attempt(job) as path, _writer(job, path, memory, keep_duplicates=True) as writer:
            writer.add_arrow(table, **names)
            summary = writer._commit(compact=False)
    except (InputError, pa.ArrowException) as error:
        raise InputError(f"partition {number} of the DataFrame: {error}") from error
    return BuiltShard(path.name if summary.added else None, summary, whole, former)


def _hash(table: pa.Table, names: FieldNames, with_exponents: bool = False) -> int:
    batches = rows_of(table, names, with_exponents=with_exponents)
    return sum(_native.hash_rows(rows) for rows in batches) % HASHES


def _former_hash(frame: Any, names: FieldNames) -> int:
    """Older releases lost an index that is a range, and wrote large floats with an exponent."""
    table = pa.table(frame)
    if not all(name in table.schema.names for name in names.values() if name):
        # They refused this frame, since one of the options names its index.
        table = from_pandas(frame)
    return _hash(table, names, with_exponents=True)


def spelled(whole: int) -> str:
    return f"{whole:032x}"
