"""Times what Python adds to the library's calls, and prints the table of docs/python.md.

It needs a release build of the package, and of the example `calls`, which makes the same calls from
Rust. The two take turns, on one thread each. The status is 1 if their counts differ.
"""

import argparse
import random
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import boghum

WORDS = 20
TURNS = 9
REPEATS = 9

Call = Callable[[boghum.Archive, str], int]


def count(archive: boghum.Archive, query: str) -> int:
    return archive.search(query).count


def top(archive: boghum.Archive, query: str) -> int:
    found = archive.search(query)
    found.top(10)
    return found.count


def texts(archive: boghum.Archive, query: str) -> int:
    found = archive.search(query)
    for hit in found.top(10):
        _ = hit.id, hit.text
    return found.count


def everything(archive: boghum.Archive, query: str) -> int:
    found = archive.search(query)
    for hit in found.top(10):
        _ = hit.id, hit.text, hit.sender, hit.chat, hit.date, hit.fields, hit.score, hit.ranges
    return found.count


def grep(archive: boghum.Archive, string: str) -> int:
    return archive.grep(string).count


STEPS: dict[str, Call] = {
    "`search(word).count`": count,
    "And `top(10)`": top,
    "And each hit's id and text": texts,
    "And all else of each hit, with its ranges": everything,
    "`grep(word).count`": grep,
}


class Timed(NamedTuple):
    """The median time of a call, and what it counted."""

    seconds: float
    hits: int


def in_python(archive: boghum.Archive, call: Call, query: str) -> Timed:
    seconds = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        hits = call(archive, query)
        seconds.append(time.perf_counter() - start)
    return Timed(statistics.median(seconds), hits)


def in_rust(rust: "subprocess.Popen[str]", call: Call, query: str) -> Timed:
    assert rust.stdin and rust.stdout
    print(call.__name__, query, sep="\t", file=rust.stdin, flush=True)
    seconds, hits = rust.stdout.readline().split()
    return Timed(float(seconds), int(hits))


def rare_words(archive: boghum.Archive) -> list[str]:
    """Words with ten hits or a few more, so that the library's own time hides nothing."""
    sample = {word for hit in archive.grep("").top(5000) for word in hit.text.split()}
    words = sorted(word for word in sample if word.isalpha() and len(word) >= 6)
    random.Random(1).shuffle(words)
    return [word for word in words[:2000] if 10 <= count(archive, f'"{word}"') < 500][:WORDS]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", type=Path)
    parser.add_argument("--rust", default="python/target/release/examples/calls")
    arguments = parser.parse_args()
    archive = boghum.Archive.open(arguments.archive, threads=1)
    words = rare_words(archive)
    command = [arguments.rust, arguments.archive]
    print("| Call | Rust, µs | Python adds, µs |\n|---|--:|--:|")
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8"
    ) as rust:
        for title, call in STEPS.items():
            own, added = [], []
            for word in words * TURNS:
                query = word if call is grep else f'"{word}"'
                direct = in_rust(rust, call, query)
                wrapped = in_python(archive, call, query)
                if direct.hits != wrapped.hits:
                    raise SystemExit(f"{query}: Rust counts {direct.hits}, Python {wrapped.hits}")
                own.append(direct.seconds * 1e6)
                added.append((wrapped.seconds - direct.seconds) * 1e6)
            print(f"| {title} | {statistics.median(own):.0f} | {statistics.median(added):.1f} |")


if __name__ == "__main__":
    main()
