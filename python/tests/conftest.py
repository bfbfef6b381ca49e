import json
import random
from datetime import UTC, datetime, timedelta

import pytest

import boghum

WORDS = ["كىتاب", "كىتابنى", "kitab", "سۇ", "چاي", "ياخشى", "بار", "يوق", "mektep", "🌞", "2024"]


def make_records(count, seed=1):
    """Messages as `boghum export` writes them, with many ties of score and of date."""
    rng = random.Random(seed)
    start = datetime(2024, 1, 1, tzinfo=UTC)
    for number in range(count):
        # The words change along the way, so a shard alone would weigh them wrongly.
        words = rng.choices(WORDS[: 3 + number * 9 // count], k=rng.randint(1, 9))
        record = {"id": f"{seed}-{number}", "text": " ".join(words)}
        record |= {"from": rng.choice(["Aygül", "Erkin", "Ana"]), "chat": f"chat{number % 7}"}
        if number % 11:
            date = start + timedelta(hours=rng.randrange(500))
            record["date"] = date.strftime("%Y-%m-%dT%H:%M:%SZ")
        yield record


@pytest.fixture
def write_chats(tmp_path):
    def write(name, count, seed=1):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        lines = (json.dumps(it, ensure_ascii=False) + "\n" for it in make_records(count, seed))
        with path.open("a", encoding="utf-8") as file:
            file.writelines(lines)
        return path

    return write


@pytest.fixture
def archive():
    return boghum.Archive.in_memory()


@pytest.fixture(scope="session")
def cluster():
    """A scheduler and two worker processes, which talk by TCP on loopback."""
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, memory_limit=0, **options) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.fixture
def client(cluster):
    cluster.wait_for_workers(2, timeout=120)
    return cluster
