"""Times the Python package beside its peers, and prints the tables of docs/python.md.

Each line of CHATS is a JSON object with id, text, from, chat and date. It needs a release build of
the package with its extra [dask], and the package tantivy. The status is 1 if any answers differ.
"""

import argparse
import os
import shutil
import sqlite3
import statistics
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.json
import tantivy
from distributed import Client, LocalCluster

import boghum
import boghum.dask

COLUMNS = ["id", "text", "from", "chat", "date"]
MEMORY = 512 << 20
RUNS = 15


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def check(what: str, found: object, wanted: object) -> None:
    if found != wanted:
        raise SystemExit(f"{what}: {found}, not {wanted}")


class PythonRows:
    """A table's rows as the objects that the peers need, and the time that making those takes."""

    def __init__(self, table: pa.Table) -> None:
        self.table = table.set_column(4, "date", table["date"].cast(pa.int64()))
        self.seconds = 0.0

    def __iter__(self) -> Iterator[Iterator[tuple[Any, ...]]]:
        for batch in self.table.to_batches():
            start = time.perf_counter()
            columns = [column.to_pylist() for column in batch.columns]
            self.seconds += time.perf_counter() - start
            yield zip(*columns, strict=True)


def with_boghum(table: pa.Table, path: Path) -> None:
    archive = boghum.Archive.create(path)
    with archive.writer(memory=MEMORY) as writer:
        writer.add_arrow(table)
    check("messages in boghum", archive.count, table.num_rows)


def with_tantivy(rows: PythonRows, path: Path) -> None:
    schema = tantivy.SchemaBuilder()
    schema.add_text_field("text", stored=True)
    for name in ("id", "sender", "chat"):
        schema.add_text_field(name, stored=True, tokenizer_name="raw", index_option="basic")
    schema.add_integer_field("date", stored=True, fast=True)
    path.mkdir()
    index = tantivy.Index(schema.build(), str(path))
    writer = index.writer(MEMORY, os.cpu_count() or 1)
    for batch in rows:
        for id, text, sender, chat, date in batch:
            writer.add_document(
                tantivy.Document(id=id, text=text, sender=sender, chat=chat, date=date)
            )
    writer.commit()
    writer.wait_merging_threads()
    index.reload()
    check("messages in tantivy", index.searcher().num_docs, rows.table.num_rows)


def with_fts5(rows: PythonRows, path: Path) -> None:
    path.mkdir()
    with closing(sqlite3.connect(path / "db")) as database:
        database.execute(f"PRAGMA cache_size = -{MEMORY >> 10}")
        columns = "id UNINDEXED, text, sender, chat, date UNINDEXED"
        database.execute(f"CREATE VIRTUAL TABLE messages USING fts5({columns})")
        for batch in rows:
            database.executemany("INSERT INTO messages VALUES (?, ?, ?, ?, ?)", batch)
        database.commit()
        [count] = database.execute("SELECT max(rowid) FROM messages").fetchone()
    check("messages in SQLite", count, rows.table.num_rows)


def from_arrow(chats: Path, command: str, work: Path) -> None:
    table = pyarrow.json.read_json(chats).select(COLUMNS)
    own = seconds(partial(with_boghum, table, work / "arrow"))
    print(f"| {table.num_rows:,} messages | Seconds | Times `add_arrow`'s |\n|---|--:|--:|")
    print(f"| `add_arrow` | {own:.1f} | |", flush=True)
    index = [command, "index", str(work / "command"), str(chats)]
    taken = seconds(lambda: subprocess.run(index, check=True, capture_output=True))
    check("messages from the command", boghum.Archive.open(work / "command").count, table.num_rows)
    print(f"| `boghum index` | {taken:.1f} | {taken / own:.2f} |", flush=True)
    for name, peer in (("tantivy", with_tantivy), ("SQLite FTS5", with_fts5)):
        rows = PythonRows(table)
        taken = seconds(partial(peer, rows, work / "peer")) - rows.seconds
        print(f"| {name} | {taken:.1f} | {taken / own:.2f} |", flush=True)
        shutil.rmtree(work / "peer")


@contextmanager
def cluster(workers: int) -> Iterator[Client]:
    addresses: dict[str, Any] = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=workers, threads_per_worker=1, **addresses) as local,
        Client(local) as client,
    ):
        client.run(lambda: boghum.dask.__name__)  # Each worker has imported it before any timing.
        yield client


def megabytes(client: Client, measure: str) -> float:
    """The mean over the workers of one of the measures of memory that Linux gives."""
    reports = client.run(lambda: Path("/proc/self/status").read_text()).values()
    return statistics.mean(int(it.split(f"{measure}:")[1].split()[0]) for it in reports) / 1000


def build(chats: Path, folder: Path, workers: int, shards: int) -> float:
    size = -(-chats.stat().st_size // shards)
    with cluster(workers) as client:
        taken = seconds(lambda: boghum.dask.index(client, chats, folder, shard_size=size))
        check("shards", len(boghum.dask.open(client, folder).paths), shards)
        peak = megabytes(client, "VmHWM")
    stored = sum(path.stat().st_size for path in folder.rglob("*")) / 1e6
    print(f"| {workers} | {shards} | {taken:.1f} | {peak:.0f} | {stored:.0f} |", flush=True)
    return taken


def questions(archive: boghum.Archive) -> dict[str, Callable[[Any], object]]:
    sample = [hit.text.split() for hit in archive.grep("").top(100_000)]
    words = Counter(word for text in sample for word in text if word.isalpha()).most_common()
    pairs = Counter(" ".join(text[:2]) for text in sample if text[1:] and text[1].isalpha())
    [(pair, _)] = pairs.most_common(1)

    def search(query: boghum.Query, messages: Any) -> object:
        found = messages.search(query)
        return found.count, [(hit.id, hit.score) for hit in found.top(10)]

    def grep(messages: Any) -> object:
        return messages.grep(pair).count, []

    return {
        "A rare word": partial(search, boghum.Query.words(words[len(words) // 4][0])),
        "The commonest word": partial(search, boghum.Query.words(words[0][0])),
        "A common phrase": partial(search, boghum.Query.phrase(pair)),
        "Its `grep` count": grep,
    }


def median_ms(ask: Callable[[Any], object], messages: object) -> str:
    return f"{1000 * statistics.median(seconds(partial(ask, messages)) for _ in range(RUNS)):.1f}"


def on_dask(chats: Path, work: Path) -> None:
    print(
        "\n| Workers | Shards | Seconds | A worker's peak, MB | On disk, MB |\n" + "|--:" * 5 + "|"
    )
    alone, together = build(chats, work / "alone", 1, 4), build(chats, work / "4", 2, 4)
    build(chats, work / "40", 2, 40)
    print(f"\nTwo workers are {alone / together:.2f} times as fast as one.")
    archive = boghum.Archive.open(work / "arrow", threads=1)
    asked = questions(archive)
    answers: dict[str, Any] = {name: ask(archive) for name, ask in asked.items()}
    cells = {
        name: [f"{answers[name][0]:,}", median_ms(ask, archive)] for name, ask in asked.items()
    }
    for count in (4, 40):
        with cluster(2) as client:
            shards, idle = boghum.dask.open(client, work / str(count)), megabytes(client, "RssAnon")
            for name, ask in asked.items():
                check(f"{name} in {count} shards", ask(shards), answers[name])
                cells[name].append(median_ms(ask, shards))
            grown = megabytes(client, "RssAnon") - idle
            print(f"With {count} shards a worker grows from {idle:.0f} MB by {grown:.0f} MB.")
    print(
        "\n| Query | Hits | One archive, ms | 4 shards, ms | 40 shards, ms |\n|---"
        + "|--:" * 4
        + "|"
    )
    for name, row in cells.items():
        print(f"| {name} | {' | '.join(row)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chats", type=Path, metavar="CHATS")
    parser.add_argument("--command", default="boghum", help="the release build of the command")
    parser.add_argument("--only", choices=["arrow", "dask"])
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        if arguments.only != "dask":
            from_arrow(arguments.chats, arguments.command, work)
        else:
            with boghum.Archive.create(work / "arrow").writer() as writer:
                writer.import_path(arguments.chats)
        if arguments.only != "arrow":
            on_dask(arguments.chats, work)


if __name__ == "__main__":
    main()
