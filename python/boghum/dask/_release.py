"""Refusing a worker whose boghum is not the client's, and so might read or rank otherwise.

A worker of an older release has none of this code. So what runs there is written as nested
functions that use nothing of this module: Dask sends those whole, and not by their names.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from distributed import Client

from .._errors import VersionError


def _make_refusal() -> Callable[[], str | None]:
    """A function that says what is wrong with the boghum where it runs, if anything."""

    def release() -> str:
        try:
            import boghum
        except ImportError:
            return "no boghum"
        source = getattr(boghum._native, "SOURCE_HASH", "unknown")
        return f"boghum {boghum.__version__} (source {source})"

    wanted = release()

    def refusal() -> str | None:
        if (found := release()) == wanted:
            return None
        return (
            f"a worker has {found}, but the client has {wanted}; "
            "install the same release on every machine, and restart the workers"
        )

    return refusal


_refusal = _make_refusal()


def check_workers(client: Client) -> None:
    """Fails before any work is done, if one of the present workers has another release."""
    # A worker that is just leaving cannot answer, and need not.
    for address, why in sorted(client.run(_refusal, on_error="ignore").items()):
        if why:
            raise VersionError(f"{address}: {why}")


def checked(function: Callable[..., Any]) -> Callable[..., Any]:
    """The same function, which a worker of another release refuses even if it joins later."""
    refusal = _refusal

    def call(*arguments: object) -> Any:
        if why := refusal():
            raise VersionError(why)
        return function(*arguments)

    return call
