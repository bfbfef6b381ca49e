"""Ctrl-C and the GIL. The inputs here never end, so a failure shows as a time-out."""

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
