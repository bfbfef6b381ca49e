"""What the input files are, and where one of lines can be cut. All this runs on workers."""

from __future__ import annotations

import codecs
import json
import stat
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple

from .. import _native
from .._errors import InputError
from .._writer import ImportOptions

_HEAD_BYTES = 128 << 10
# Enough for the first block of bzip2.
_COMPRESSED_HEAD_BYTES = 1 << 20
_LONGEST_LINE = 1 << 20
_SYSTEM_FILES = {"__MACOSX", "desktop.ini", "Thumbs.db"}
_COMPRESSED = {".gz", ".bz2", ".xz", ".zst"}
# A file with another ending, such as .json, may mean something else among the files of an export.
_PLAIN = {"", ".txt", ".log", ".jsonl", ".ndjson", ".csv", ".tsv"}
# The keys under which an object may hold a list of messages, and not be one itself.
_LISTS = {"messages", "data", "items", "records", "results", "rows"}


class File(NamedTuple):
    path: Path
    size: int


class Stretch(NamedTuple):
    """The bytes of a file between two offsets."""

    path: Path
    start: int
    end: int


class Scanned(NamedTuple):
    """What is known of a stretch once it has been read."""

    hash: int
    line_ends: int


class Source(NamedTuple):
    """A file, or a folder that has to be read as a whole."""

    path: Path
    files: tuple[File, ...]
    line_format: str | None
    """"lines" or "jsonl", if it is a file that can be cut between its lines."""

    @property
    def size(self) -> int:
        return sum(file.size for file in self.files)


def survey(paths: list[Path], options: ImportOptions) -> list[Source]:
    return [source for path in paths for source in _sources(path, options)]


def _sources(path: Path, options: ImportOptions) -> list[Source]:
    status = path.stat()
    if stat.S_ISREG(status.st_mode):
        file = File(path, status.st_size)
        return [_source(file, _plain_format(file, options), options)]
    if not stat.S_ISDIR(status.st_mode):
        raise InputError(f"{path}: this is neither a file nor a folder, so it cannot be read again")
    files = tuple(_files_under(path))
    sources = []
    for file in files:
        plain = _plain_format(file, options) if _has_plain_ending(file.path, options) else None
        if plain is None:
            return [Source(path, files, None)]
        sources.append(_source(file, plain, options))
    return sources or [Source(path, files, None)]


def _files_under(folder: Path) -> Iterator[File]:
    """The files in the order of their names, but for those that an import never opens."""
    for path in sorted(folder.iterdir()):
        is_mail = (path / "cur").is_dir() or (path / "new").is_dir() or path.suffix == ".directory"
        if (path.name.startswith(".") and not is_mail) or path.name in _SYSTEM_FILES:
            continue
        if path.is_file():
            yield File(path, path.stat().st_size)
        elif path.is_dir() and not path.is_symlink() and not (path / "boghum.manifest").exists():
            yield from _files_under(path)


def _has_plain_ending(path: Path, options: ImportOptions) -> bool:
    path = Path(path.name.lower())
    ending = Path(path.stem).suffix if path.suffix in _COMPRESSED else path.suffix
    return ending in _PLAIN or (ending == ".json" and options.get("format") == "jsonl")


def _plain_format(file: File, options: ImportOptions) -> str | None:
    head = _COMPRESSED_HEAD_BYTES if file.path.suffix.lower() in _COMPRESSED else _HEAD_BYTES
    return _native.recognise(file.path, min(file.size, head), options)


def _source(file: File, plain: str | None, options: ImportOptions) -> Source:
    # Whether an encoding applies depends on all of a file's text.
    if plain not in ("lines", "jsonl") or options.get("encoding"):
        return Source(file.path, (file,), None)
    with file.path.open("rb") as stream:
        head = stream.read(_HEAD_BYTES)
        stream.seek(0)
        first = stream.readline(_LONGEST_LINE).removeprefix(codecs.BOM_UTF8)
    has_lines = _is_utf8(head) and (plain == "lines" or _is_record(first))
    return Source(file.path, (file,), plain if has_lines else None)


def _is_utf8(head: bytes) -> bool:
    try:
        return "\0" not in codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return False


def _is_record(line: bytes) -> bool:
    """Whether this is one whole message in JSON, and not part of a larger value or a list."""
    try:
        record = json.loads(line.decode(errors="replace")) if line.startswith(b"{") else None
    except (ValueError, RecursionError):
        return False
    return isinstance(record, dict) and not any(
        name.lower() in _LISTS and isinstance(value, list) and _may_be_messages(name, value)
        for name, value in record.items()
    )


def _may_be_messages(name: str, items: list[object]) -> bool:
    return name == "messages" or (bool(items) and isinstance(items[0], dict))


def scan(stretches: list[Stretch]) -> list[Scanned]:
    return [Scanned(*_native.scan(*stretch)) for stretch in stretches]


def is_between_lines(path: Path, offset: int) -> bool:
    with path.open("rb") as stream:
        stream.seek(max(offset - 1, 0))
        return offset == 0 or any(byte in b"\r\n" for byte in stream.read(2))


def cuts(source: Source, start: int, count: int) -> list[int]:
    """The offsets that part a source from `start` on into about `count` runs of whole lines."""
    offsets, step = [start], (source.size - start) // count
    if count > 1:
        with source.path.open("rb") as stream:
            for wanted in range(start + step, start + step * count, step):
                cut = _next_cut(stream, wanted, wanted + step // 2, source.line_format)
                offsets.extend([] if cut is None else [cut])
    return [*offsets, source.size]


def _next_cut(stream: BinaryIO, start: int, end: int, line_format: str | None) -> int | None:
    stream.seek(start)
    begins_line = False
    while (offset := stream.tell()) < end and (line := stream.readline(_LONGEST_LINE)):
        if begins_line and (line_format == "lines" or _is_record(line)):
            return offset
        begins_line = line.endswith(b"\n")
    return None
