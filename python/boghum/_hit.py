"""A message that was found."""

from __future__ import annotations

import dataclasses
from datetime import datetime
from typing import Any

from . import _native


@dataclasses.dataclass(frozen=True, kw_only=True)
class Hit:
    """A message that was found."""

    id: str
    """Its id. One that was added without has its running number in its archive, from 1."""
    text: str
    sender: str | None
    chat: str | None
    date: datetime | None
    """When it was sent, in UTC."""
    fields: dict[str, Any]
    """All else that its source said of it."""
    score: float
    """Its relevance, comparable within one search. It is 0 for a grep."""
    ranges: list[tuple[int, int]]
    """The start and end of each match, in order: `text[start:end]` is what matched."""
    shard: int
    """The place of its archive among `Shards.paths`, or else 0."""

    def __getstate__(self) -> list[Any]:
        return [getattr(self, name) for name in _ATTRIBUTES]

    def __setstate__(self, values: list[Any]) -> None:
        vars(self).update(zip(_ATTRIBUTES, values, strict=True))


_ATTRIBUTES = [field.name for field in dataclasses.fields(Hit)]

# The compiled part makes hits without `__init__`, and fills in each attribute on first use.
for _name in _ATTRIBUTES:
    setattr(Hit, _name, _native.LazyAttribute(_name))
