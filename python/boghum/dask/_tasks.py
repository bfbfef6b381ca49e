"""Running functions on the workers."""

from __future__ import annotations

import uuid
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from distributed import Client, Future, as_completed

from .._errors import Error, FileError
from ._release import checked

T = TypeVar("T")


class Task:
    """A call whose arguments Dask sends as they are, and whose failures are boghum's own."""

    def __init__(self, function: Callable[..., Any], *arguments: object) -> None:
        self._name = function.__name__.strip("_")
        # A worker calls this with its own release's `__call__`, so the check cannot be there.
        self._function = checked(function)
        self._arguments = arguments

    def __call__(self, *more: object) -> Any:
        try:
            return self._function(*self._arguments, *more)
        except OSError as error:
            if isinstance(error, Error):
                raise
            sentence = f"{error.filename}: {error.strerror}" if error.filename else str(error)
            failure = FileError(error.errno, sentence) if error.errno else FileError(sentence)
            failure.file = None if error.filename is None else str(error.filename)
            raise failure from error

    def new_key(self) -> str:
        return f"boghum-{self._name}-{uuid.uuid4().hex}"


def run(client: Client, function: Callable[..., T], *arguments: object) -> T:
    result: T = run_all(client, [Task(function, *arguments)])[0]
    return result


def run_all(client: Client, tasks: Iterable[Task]) -> list[Any]:
    return gather(client, [client.submit(task, key=task.new_key()) for task in tasks])


def run_on(client: Client, tasks: Iterable[tuple[Task, str | None]]) -> list[Any]:
    """The results of short tasks, each run on its worker if that is still there."""
    futures = [
        client.submit(task, key=task.new_key(), workers=worker, allow_other_workers=bool(worker))
        for task, worker in tasks
    ]
    return list(client.gather(futures))


def gather(client: Client, futures: Sequence[Future[Any]]) -> list[Any]:
    """The results in order. The first failure, or Ctrl-C, cancels the rest."""
    try:
        # If Ctrl-C came during `client.gather`, Dask would log a traceback for each task.
        for future in as_completed(futures, loop=client.loop):
            if future.status in ("error", "cancelled"):
                future.result()
        return list(client.gather(list(futures)))
    except BaseException:
        # The traceback keeps the futures alive, and with them the work that has not begun.
        client.cancel(futures)
        raise
