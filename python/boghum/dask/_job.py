"""One indexing job, as the client runs it."""

from __future__ import annotations

import os
import uuid
import warnings
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from dask.base import is_dask_collection
from dask.delayed import delayed
from distributed import Client, fire_and_forget

from .. import _native
from .._errors import InputError, InputWarning
from .._writer import (
    MAX_PROBLEMS,
    FieldNames,
    ImportOptions,
    Summary,
    check_options,
    warn_of_problems,
)
from . import _building, _folder, _plan
from ._building import BuiltShard
from ._folder import Job, Record
from ._release import check_workers
from ._shards import Shards
from ._tasks import Task, gather, run, run_all

if TYPE_CHECKING:
    from dask.dataframe import DataFrame

_MIN_SHARD_SIZE = 1024

_Path = str | os.PathLike[str]


def index(
    client: Client,
    inputs: _Path | Iterable[_Path] | DataFrame,
    folder: _Path,
    lang: str | None = None,
    *,
    shard_size: int | None = None,
    memory: int | None = None,
    **options: Unpack[ImportOptions],
) -> Shards:
    """Builds shards in `folder`, or adds shards to it, and gives the whole collection.

    `inputs` are paths that every worker sees, of anything that `boghum index` reads, with the
    options of `Writer.import_path`. Large files of lines or of JSON Lines are cut, and small inputs
    put together, into shards of about `shard_size` bytes of input. By default each of the cluster's
    threads gets one, of up to 1 GiB.

    `inputs` may also be a Dask DataFrame, with the columns and options of `Writer.add_arrow`. Each
    partition becomes a shard.

    `lang` is by default the collection's, or "ug" for a new one. Each task stays within `memory`
    bytes, by default 512 MiB.

    The job takes effect whole or not at all. An input that the collection has is passed over, and
    of a file of lines that has grown only the new lines are added.
    """
    is_frame = is_dask_collection(inputs)
    check_options(options, (FieldNames if is_frame else ImportOptions).__optional_keys__)
    if shard_size is not None and is_frame:
        raise InputError("each partition becomes a shard: repartition, and leave out `shard_size=`")
    if shard_size is not None and shard_size < _MIN_SHARD_SIZE:
        raise InputError(f"`shard_size=` is in bytes, and at least {_MIN_SHARD_SIZE}")
    paths = [] if is_frame else _paths(inputs)
    tag = None if lang is None else _native.language(lang)
    check_workers(client)
    job, known = run(client, _folder.begin, Path(folder).absolute(), uuid.uuid4().hex, tag)
    changed: list[Path] = []
    try:
        if is_frame:
            built, records = _from_frame(client, job, inputs, known, options, memory)
        else:
            groups, records, changed = _plan.make(client, paths, options, known, shard_size)
            tasks = [Task(_building.from_files, job, it, options, memory) for it in groups]
            built = run_all(client, tasks)
        attempts = [shard.attempt for shard in built if shard.attempt]
        shards = run(client, _folder.commit, job, attempts, records)
    except Exception:
        # With no worker left this would wait for one. What stays is removed by the next commit.
        with suppress(Exception):
            if client.nthreads():
                run(client, _folder.abandon, job)
        raise
    except KeyboardInterrupt:
        task = Task(_folder.abandon, job)
        fire_and_forget(client.submit(task, key=task.new_key()))
        raise
    summary = _total([shard.summary for shard in built])
    warn_of_problems(summary, stacklevel=2)
    if changed:
        more = f" (and so have {len(changed) - 1} more inputs)" if changed[1:] else ""
        why = "has changed since it was added, so what both versions hold is there twice"
        warnings.warn(f"{changed[0]} {why}{more}", InputWarning, stacklevel=2)
    return Shards(client, shards, summary)


def _paths(inputs: Any) -> list[Path]:
    if hasattr(inputs, "__arrow_c_stream__"):
        raise TypeError("expected paths or a Dask DataFrame; see dask.dataframe.from_pandas")
    each = [inputs] if isinstance(inputs, str | os.PathLike) else inputs
    return [Path(path).absolute() for path in each]


def _from_frame(
    client: Client,
    job: Job,
    frame: Any,
    records: list[Record],
    names: ImportOptions,
    memory: int | None,
) -> tuple[list[BuiltShard], list[Record]]:
    known = {record.hash for record in records if not record.path}
    # As an object of its own in the graph, the set is sent once and not with every task.
    shared = delayed(Task(frozenset, known), name=f"boghum-known-{job.name}")()
    tasks = []
    for number, partition in enumerate(frame.to_delayed()):
        task = Task(_building.from_partition, job, names, memory, number)
        tasks.append(delayed(task, name=task.new_key())(shared, partition))
    built: list[BuiltShard] = gather(client, client.compute(tasks))
    # The partitions' hashes add up to the same, however the rows are divided among them.
    whole = _building.spelled(sum(shard.hash for shard in built) % _building.HASHES)
    former = _building.spelled(sum(shard.former_hash for shard in built) % _building.HASHES)
    if whole in known or former in known:
        return [], []
    hashes = {whole, *(_building.spelled(shard.hash) for shard in built)} - known
    return built, [Record("", 0, it) for it in sorted(hashes)]


def _total(summaries: list[Summary]) -> Summary:
    problems = [problem for summary in summaries for problem in summary.problems]
    renamed = tuple(names for summary in summaries for names in summary.renamed)
    counts = {
        field.name: sum(getattr(summary, field.name) for summary in summaries)
        for field in fields(Summary)
        if field.name not in ("problems", "renamed")
    }
    return Summary(problems=tuple(problems[:MAX_PROBLEMS]), renamed=renamed, **counts)
