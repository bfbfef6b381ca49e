"""Ctrl-C and the GIL. The work here takes hours or never ends, so a failure shows as a time-out."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it needs a FIFO and SIGINT")

SCRIPT = """
import itertools, os, signal, threading
import pyarrow as pa
import boghum

signal.signal(signal.SIGINT, signal.default_int_handler)

def feed():
    # A thread of this interpreter writes what is imported, so the import must not hold the GIL.
    try:
        with open("pipe", "wb", buffering=0) as pipe:
            for turn in itertools.count():
                pipe.write(b"kitab bar\\n" * 10_000)
                if turn == 20:
                    os.kill(os.getpid(), signal.SIGINT)
    except BrokenPipeError:
        pass

def import_path(writer):
    os.mkfifo("pipe")
    threading.Thread(target=feed).start()
    writer.import_path("pipe")

def add_arrow(writer):
    batches = itertools.repeat(pa.record_batch({"text": ["kitab bar"] * 1000}))
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    writer.add_arrow(batches)

archive = boghum.Archive.create("a")
try:
    with archive.writer() as writer:
        WORK(writer)
except KeyboardInterrupt:
    with archive.writer() as writer:
        writer.add("later")
    print(archive.count)
"""


@pytest.mark.parametrize("work", ["import_path", "add_arrow"])
def test_ctrl_c_stops_a_write_and_leaves_the_archive_as_it_was(tmp_path, work):
    command = [sys.executable, "-c", SCRIPT.replace("WORK", work)]
    assert subprocess.check_output(command, cwd=tmp_path, text=True, timeout=600) == "1\n"


READING = """
import signal, threading
import pyarrow as pa
import boghum

archive = boghum.Archive.in_memory(threads=2)
with archive.writer() as writer:
    writer.add_arrow(pa.table({"text": ["kitab bar"] * 200_000, "tags": ["a b c"] * 200_000}))
found = archive.search("kitab")

class Stop(Exception):
    pass

def stop_inside(call):
    '''Interrupts `call` from a handler that runs while it is at work, and has boghum search too.'''
    def handler(*_):
        assert archive.search("chay").count == 0
        raise Stop

    signal.signal(signal.SIGALRM, handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.02)
        while True:
            call()
    except Stop:
        pass
"""


def read(script):
    command = [sys.executable, "-P", "-c", READING + script]
    return subprocess.check_output(command, text=True, timeout=600)


def test_a_signal_stops_a_search():
    script = """
shards = [(number, archive._archive) for number in range(2000)]
query = boghum.Query.parse(" OR ".join(f"field.tags:x{number}" for number in range(500)))
stop_inside(lambda: boghum._native.Search(shards, query._steps, None))
print(archive.search("kitab").count)
"""
    assert read(script) == "200000\n"


def test_an_interrupted_search_can_be_used_again_and_by_other_threads_meanwhile():
    script = """
lengths = set()
is_done = threading.Event()

def read_beside():
    while not is_done.is_set():
        lengths.add(len(found.top(50_000)))

other = threading.Thread(target=read_beside)
other.start()
for _ in range(5):
    stop_inside(lambda: found.top(None))
is_alive = other.is_alive()
is_done.set()
other.join()
print(is_alive, lengths, len(found.top(None)))
"""
    assert read(script) == "True {50000} 200000\n"
