"""Queries and patterns, as plain data that can be sent to another process."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple, TypedDict

from . import _native
from ._dates import with_zone
from ._errors import QueryError


class Step(NamedTuple):
    """A term, or an operator on the terms before it."""

    kind: str
    first: str = ""
    second: str = ""


@dataclass(frozen=True)
class Query:
    """A query that is built from parts, in which text is never syntax, whatever a user has typed.

    Join queries with `&` and `|`, and negate one with `~`:

    >>> query = Query.words('"kitab OR (') & Query.chat("Work") & ~Query.sender("Erkin")
    """

    _steps: tuple[Step, ...]

    @staticmethod
    def parse(text: str, *, tz: str | None = None) -> Query:
        """A query in the language of `boghum search`, whose `date:` means the days of `tz` or UTC.

        Raises `QueryError` with the `position` of the fault.
        """
        query = _term("parse", text, tz or "")
        _native.check_query(query._steps)
        return query

    @staticmethod
    def everything() -> Query:
        """Every message."""
        return _term("everything")

    @staticmethod
    def words(text: str) -> Query:
        """The messages with all the words of `text`, each in any form and spelling."""
        return _term("words", text)

    @staticmethod
    def any(text: str) -> Query:
        """The messages with any of the words of `text`, such as a pasted sentence."""
        return _term("any", text)

    @staticmethod
    def phrase(text: str) -> Query:
        """The messages with exactly these words in a row."""
        return _term("phrase", text)

    @staticmethod
    def sender(name: str) -> Query:
        """The messages of the sender with exactly this name."""
        return _term("sender", name)

    @staticmethod
    def chat(name: str) -> Query:
        """The messages of the chat with exactly this name."""
        return _term("chat", name)

    @staticmethod
    def id(id: str) -> Query:
        """The messages with this id."""
        return _term("id", id)

    @staticmethod
    def field(name: str, value: str) -> Query:
        """The messages whose other field `name` is exactly `value`, or is a list with that item."""
        return _term("field", name, value)

    @staticmethod
    def dates(start: datetime | None = None, end: datetime | None = None) -> Query:
        """The messages from `start` on and before `end`. A date without a zone is in UTC."""
        ends = ("" if date is None else with_zone(date).isoformat() for date in (start, end))
        return _term("dates", *ends)

    def __and__(self, other: Query) -> Query:
        if not isinstance(other, Query):
            return NotImplemented
        return Query((*self._steps, *other._steps, Step("and")))

    def __or__(self, other: Query) -> Query:
        if not isinstance(other, Query):
            return NotImplemented
        return Query((*self._steps, *other._steps, Step("or")))

    def __invert__(self) -> Query:
        return Query((*self._steps, Step("not")))


def _term(kind: str, *texts: str) -> Query:
    return Query((Step(kind, *map(_checked, texts)),))


def _checked(text: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"expected a str to look for, not {type(text).__name__}")
    try:
        text.encode()
    except UnicodeError as error:
        raise QueryError(f"{text!r} has half of a surrogate pair, which is not text") from error
    return text


def steps_of(query: str | Query) -> tuple[Step, ...]:
    """A text is not parsed here, but by the call that takes the steps."""
    return query._steps if isinstance(query, Query) else (Step("parse", _checked(query)),)


def checked_steps_of(query: str | Query) -> tuple[Step, ...]:
    """For steps that are used later or elsewhere: a text that cannot be parsed is refused now."""
    return (query if isinstance(query, Query) else Query.parse(query))._steps


class PatternOptions(TypedDict, total=False):
    """How a grep or a matcher reads its patterns. Each is off by default."""

    regex: bool
    ignore_case: bool
    whole_word: bool
    invert: bool


class Sought(NamedTuple):
    """What a grep or a matcher looks for."""

    patterns: tuple[str, ...]
    regex: bool = False
    ignore_case: bool = False
    whole_word: bool = False
    invert: bool = False


def sought(pattern: str | Iterable[str], options: PatternOptions) -> Sought:
    patterns = [pattern] if isinstance(pattern, str) else pattern
    return Sought(tuple(map(_checked, patterns)), **options)
