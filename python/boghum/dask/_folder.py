"""A collection's folder, and the one step in which a job changes it. All this runs on workers.

Each attempt at a shard is written in a folder of its own under `.building/JOB`, where no reader
looks. The commit moves one finished attempt for each task beside the older shards, and then
replaces the list that names them. Each function may be run again after its worker died halfway.
"""

from __future__ import annotations

import errno
import json
import os
import re
import shutil
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import NamedTuple

from .. import _native
from .._errors import DamagedError, InputError, LockedError

_LIST = ".shards.json"
_DRAFT = ".shards.draft"
_LOCK = ".shards.lock"
_BUILDING = ".building"
# A file in a job's folder, without which no attempt begins.
_RUNNING = "running"
_SHARD_NAME = re.compile(r"\d{5,}-[0-9a-f]{8}")
# What a file manager, a disk or a syncing program makes unasked, as in `src/store/folder/names.rs`.
_SYSTEM_FILE = re.compile(
    r"\.ds_store|\.localized|icon\r|__macosx|\.appledouble|\.fseventsd|\.spotlight-v100"
    r"|\.temporaryitems|\.volumeicon\.icns|desktop\.ini|thumbs\.db|ehthumbs\.db|\$recycle\.bin"
    r"|system volume information|\.directory|lost\+found|\.nomedia|@eadir|#recycle|\.dropbox"
    r"|\.stfolder|\.gitkeep|\.keep|\._.*|\.trash.*",
    re.IGNORECASE,
)
_UNSUPPORTED = {errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP, errno.ENOTTY}


class Record(NamedTuple):
    """An input that is in the shards. One from a DataFrame has no path and no size."""

    path: str
    size: int
    hash: str


@dataclass
class Listing:
    """What the list says."""

    lang: str
    shards: list[str] = field(default_factory=list)
    inputs: list[Record] = field(default_factory=list)
    commits: int = 0
    version: int = 1


class Job(NamedTuple):
    """One call of `index`, and the collection as it found it."""

    folder: Path
    name: str
    lang: str
    commits: int
    first_shard: int
    is_folder_new: bool

    @property
    def building(self) -> Path:
        return self.folder / _BUILDING / self.name


def begin(folder: Path, name: str, lang: str | None) -> tuple[Job, list[Record]]:
    """Makes the folder if need be, and gives the job and the inputs that are there already."""
    is_new = not folder.exists()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    others = set(os.listdir(folder)) - {_LOCK, _DRAFT, _BUILDING, _LIST}
    if not (folder / _LIST).exists() and not all(map(_SYSTEM_FILE.fullmatch, others)):
        raise InputError(f"{folder}: boghum.dask did not make this folder, and it is not empty")
    with _locked(folder):
        if not (folder / _LIST).exists():
            _write(folder, Listing(lang or "ug"))
        listing = _read(folder)
        if lang not in (None, listing.lang) and listing.commits:
            raise InputError(f"{folder}: its language is {listing.lang}, not {lang}")
        job = Job(folder, name, lang or listing.lang, listing.commits, len(listing.shards), is_new)
        job.building.mkdir(parents=True, exist_ok=True)
        (job.building / _RUNNING).touch()
    return job, listing.inputs


@contextmanager
def attempt(job: Job) -> Iterator[Path]:
    """A new folder for one attempt at a shard. A lock beside it shows that it is being written."""
    path = job.building / uuid.uuid4().hex
    try:
        with closing(_native.FileLock(path.with_suffix(".lock"))):
            (job.building / _RUNNING).stat()
            yield path
    except Exception as error:
        if not (job.building / _RUNNING).exists():
            raise _overtaken(job) from error
        raise


def commit(job: Job, attempts: list[str], inputs: list[Record]) -> list[Path]:
    """Makes these attempts the collection's next shards, and gives the paths of all."""
    names = [f"{job.first_shard + at:05}-{job.name[:8]}" for at in range(len(attempts))]
    with _locked(job.folder):
        listing = _read(job.folder)
        is_listed = set(names) <= set(listing.shards) and set(inputs) <= set(listing.inputs)
        if not is_listed or not listing.commits:
            if listing.commits != job.commits:
                raise _overtaken(job)
            for built, name in zip(attempts, names, strict=True):
                if not (job.folder / name).exists():
                    (job.building / built).rename(job.folder / name)
            _sync(job.folder)
            listing = Listing(
                job.lang, listing.shards + names, listing.inputs + inputs, listing.commits + 1
            )
            _write(job.folder, listing)
            # Every other job began before this commit, so none of their shards can be listed now.
            shutil.rmtree(job.folder / _BUILDING, ignore_errors=True)
            _remove_unlisted(listing, job.folder, "")
        _remove_building(job)
    return [job.folder / name for name in listing.shards]


def abandon(job: Job) -> None:
    """Removes all that a job has written and not committed, once its attempts have ended."""
    (job.building / _RUNNING).unlink(missing_ok=True)
    for lock in list(job.building.glob("*.lock")):
        _native.FileLock(lock).close()
    with _locked(job.folder):
        listing = _read(job.folder)
        _remove_building(job)
        _remove_unlisted(listing, job.folder, job.name[:8])
        if listing.commits or (job.folder / _BUILDING).exists():
            return
        (job.folder / _LIST).unlink()
    (job.folder / _LOCK).unlink(missing_ok=True)
    if job.is_folder_new:
        job.folder.rmdir()


def _overtaken(job: Job) -> LockedError:
    return LockedError(f"{job.folder}: another job has added to it meanwhile; run this one again")


def _remove_building(job: Job) -> None:
    # A task that begins just now may add its lock while its folder is being emptied.
    for _ in range(3):
        shutil.rmtree(job.building, ignore_errors=True)
    with suppress(OSError):
        job.building.parent.rmdir()


def _remove_unlisted(listing: Listing, folder: Path, ending: str) -> None:
    for name in set(os.listdir(folder)) - set(listing.shards):
        if _SHARD_NAME.fullmatch(name) and name.endswith(ending):
            shutil.rmtree(folder / name, ignore_errors=True)


def _locked(folder: Path) -> closing[_native.FileLock]:
    return closing(_native.FileLock(folder / _LOCK))


def _read(folder: Path) -> Listing:
    _native.shards(folder)  # This checks the version and the names.
    try:
        listing = Listing(**json.loads((folder / _LIST).read_bytes()))
        listing.inputs = [Record(*record) for record in listing.inputs]
    except TypeError as error:
        raise DamagedError(f"{folder / _LIST}: the list of shards is damaged: {error}") from error
    return listing


def _write(folder: Path, listing: Listing) -> None:
    with (folder / _DRAFT).open("w", encoding="ascii") as draft:
        json.dump(asdict(listing), draft)
        draft.flush()
        _fsync(draft.fileno(), folder / _DRAFT)
    (folder / _DRAFT).replace(folder / _LIST)
    _sync(folder)


def _sync(folder: Path) -> None:
    # Only Unix opens a folder as a file.
    if os.name != "posix":
        return
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        _fsync(descriptor, folder)
    finally:
        os.close(descriptor)


def _fsync(descriptor: int, path: Path) -> None:
    try:
        os.fsync(descriptor)
    except OSError as error:
        # Shared folders of virtual machines and some network drives cannot sync at all.
        if error.errno not in _UNSUPPORTED:
            raise OSError(error.errno, error.strerror, str(path)) from None
