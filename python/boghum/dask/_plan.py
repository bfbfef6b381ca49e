"""Which bytes of a job's inputs are new to the collection, and which shard each goes to.

An input is known by its hash. That is made of the hashes of its blocks, so that the workers can
share the reading of one large file, and the start of a file that has grown costs little more.
"""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from distributed import Client

from .._writer import ImportOptions
from . import _inputs
from ._building import Piece
from ._folder import Record
from ._inputs import File, Scanned, Source, Stretch
from ._tasks import Task, run, run_all

# The hashes in every list of shards depend on this.
_BLOCK = 16 << 20
_SCANNED_BY_A_TASK = 256 << 20
_SMALLEST_SHARD = 256 << 10
_LARGEST_SHARD = 1 << 30


class Plan(NamedTuple):
    shards: list[list[Piece]]
    records: list[Record]
    changed: list[Path]
    """The inputs that were added before, and now differ otherwise than by more lines."""


class _New(NamedTuple):
    source: Source
    known_bytes: int


def _blocks(file: File) -> Iterator[Stretch]:
    starts = range(0, file.size, _BLOCK)
    return (Stretch(file.path, at, min(at + _BLOCK, file.size)) for at in starts)


class _Scans:
    """The hashes and line counts of the blocks of some files, or of their beginnings."""

    def __init__(self, client: Client, files: Iterable[File]) -> None:
        shares: list[list[Stretch]] = []
        room = 0
        for block in dict.fromkeys(block for file in files for block in _blocks(file)):
            if room <= 0:
                shares.append([])
                room = _SCANNED_BY_A_TASK
            shares[-1].append(block)
            room -= block.end - block.start
        found = run_all(client, [Task(_inputs.scan, share) for share in shares])
        self._blocks: dict[Stretch, Scanned] = {}
        for share, scans in zip(shares, found, strict=True):
            self._blocks.update(zip(share, scans, strict=True))

    def hash(self, source: Source, with_names: bool) -> str:
        whole = hashlib.sha256()
        for file in source.files:
            name = os.fsencode(file.path.relative_to(source.path.parent).as_posix())
            whole.update(b"%b\0%d\0" % (name if with_names else b"", file.size))
            for block in _blocks(file):
                whole.update(self._blocks[block].hash.to_bytes(16))
        return whole.hexdigest()[:32]

    def piece(self, source: Source, start: int, end: int) -> Piece:
        counted = start - start % _BLOCK
        lines = sum(self._blocks[block].line_ends for block in _blocks(File(source.path, counted)))
        is_whole = (start, end) == (0, source.size)
        return Piece(source.path, source.line_format, start, end, is_whole, counted, lines)


def make(
    client: Client,
    paths: list[Path],
    options: ImportOptions,
    records: list[Record],
    shard_size: int | None,
) -> Plan:
    sources = run(client, _inputs.survey, paths, options)
    earlier = {Path(record.path): record for record in records if record.size}
    # Each file of lines that is longer than it was, cut back to its length then.
    beginnings = {
        source.path: source._replace(files=(File(source.path, record.size),))
        for source in sources
        if source.line_format and (record := earlier.get(source.path)) and record.size < source.size
    }
    scans = _Scans(client, (file for it in [*sources, *beginnings.values()] for file in it.files))
    known, new, seen = {record.hash for record in records}, [], []
    for source in sources:
        # An app's export may have the name of its chat in the name of a file. Options decide what
        # a file is taken for, so it may be known by either hash.
        bare, named = scans.hash(source, with_names=False), scans.hash(source, with_names=True)
        if bare not in known and named not in known:
            old = beginnings.get(source.path)
            has_grown = old and scans.hash(old, with_names=False) == earlier[source.path].hash
            new.append(_New(source, earlier[source.path].size if has_grown else 0))
        seen.append(Record(str(source.path), source.size, bare if source.line_format else named))
        known.add(seen[-1].hash)
    shard_size = shard_size or _even_share(client, new)
    pieces: list[Piece] = []
    changed = []
    for (source, _), cuts in zip(new, run(client, _cuts, new, shard_size), strict=True):
        own_paths = [source.path, *source.path.parents, *(file.path for file in source.files)]
        if cuts[0] == 0 and any(path in earlier for path in own_paths):
            changed.append(source.path)
        pieces.extend(scans.piece(source, start, end) for start, end in pairwise(cuts))
    recorded = set(records)
    added = [record for record in dict.fromkeys(seen) if record not in recorded]
    return Plan(_grouped(pieces, shard_size), added, changed)


def _even_share(client: Client, new: list[_New]) -> int:
    total = sum(source.size - known_bytes for source, known_bytes in new)
    share = -(-total // max(sum(client.nthreads().values()), 1))
    return min(max(share, _SMALLEST_SHARD), _LARGEST_SHARD)


def _cuts(new: list[_New], shard_size: int) -> list[list[int]]:
    """Runs on a worker."""
    offsets = []
    for source, known_bytes in new:
        goes_on = known_bytes and _inputs.is_between_lines(source.path, known_bytes)
        start = known_bytes if goes_on else 0
        count = -(-(source.size - start) // shard_size) if source.line_format else 1
        offsets.append(_inputs.cuts(source, start, max(count, 1)))
    return offsets


def _grouped(pieces: list[Piece], shard_size: int) -> list[list[Piece]]:
    """The pieces in order, with small ones together. Whole inputs stay apart from parts."""
    shards: list[list[Piece]] = []
    size = 0
    for piece in pieces:
        last = shards[-1][-1] if shards else None
        is_alike = last is not None and last.is_whole == piece.is_whole and last.path != piece.path
        if not is_alike or size + (piece.end - piece.start) // 2 > shard_size:
            shards.append([])
            size = 0
        shards[-1].append(piece)
        size += piece.end - piece.start
    return shards
