import errno
import gzip
import json
import os
import signal
import stat
import time
import uuid

import dask.dataframe as dd
import pandas as pd
import pyarrow as pa
import pytest

import boghum
import boghum.dask
from boghum.dask import _building, _folder

QUERIES = [
    "kitab",
    "سۇ OR mektep",
    '"ياخشى بار"',
    "كىتاب* -چاي from:Erkin",
    "date:2024-01-05",
    "zz",
]

pytestmark = pytest.mark.filterwarnings("error::boghum.InputWarning")


def single(*paths):
    archive = boghum.Archive.in_memory()
    with archive.writer() as writer:
        for path in paths:
            writer.import_path(path)
    return archive


def shown(hits):
    return [(hit.id, hit.text, hit.date, hit.score, hit.ranges) for hit in hits]


def texts(shards):
    return shards.grep("").to_arrow()["text"].to_pylist()


def files(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def assert_same(shards, archive):
    """Every message is there once and in order, and counts and scores are those of one archive."""
    assert shards.grep("").to_arrow().equals(archive.to_arrow())
    for query in QUERIES:
        found, wanted = shards.search(query), archive.search(query)
        assert found.count == wanted.count
        assert found.to_arrow().equals(wanted.to_arrow())


def assert_tidy(folder, shards):
    assert set(folder.iterdir()) == {
        *shards.paths,
        folder / ".shards.json",
        folder / ".shards.lock",
    }


def test_a_large_file_is_split_and_answers_as_one_archive(client, write_chats, tmp_path):
    path = write_chats("a.jsonl", 3000)
    built = boghum.dask.index(client, [path], tmp_path / "s", lang="ug", shard_size=70_000)
    shards, archive = boghum.dask.open(client, tmp_path / "s"), single(path)
    assert shards.paths == built.paths and len(shards.paths) >= 5
    assert shards.count == built.summary.added == 3000
    assert_same(shards, archive)
    found, wanted = shards.search("kitab OR بار"), archive.search("kitab OR بار")
    for sort in ("relevance", "date", "oldest"):
        for limit in (7, None):
            assert shown(found.top(limit, sort=sort)) == shown(wanted.top(limit, sort=sort))
            assert found.to_arrow(limit, sort=sort).equals(wanted.to_arrow(limit, sort=sort))
    for counts in ("count_by_chat", "count_by_sender", "count_by_day"):
        assert list(getattr(found, counts)().items()) == list(getattr(wanted, counts)().items())
    found, wanted = (it.grep("نى س", where="from:Ana") for it in (shards, archive))
    assert found.count == wanted.count > 20
    assert shown(found.top(20)) == shown(wanted.top(20))
    [last] = shards.search("id:1-2999")
    assert boghum.Archive.open(shards.paths[last.shard]).search("id:1-2999").count == 1
    with pytest.raises(boghum.QueryError):
        shards.grep("(", regex=True)


def test_each_worker_keeps_its_own_shards_open(client, write_chats, tmp_path):
    shards = boghum.dask.index(client, write_chats("a.jsonl", 6000), tmp_path / "s")
    assert len(shards.paths) == 2

    def open_shards():
        return {path: id(it) for path, it in boghum.dask._answering._open.items()}

    shards.search("kitab").top()
    before = client.run(open_shards)
    shards.search("chay").top()
    assert client.run(open_shards) == before
    assert {str(path) for path in shards.paths} <= {path for it in before.values() for path in it}


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="it needs SIGKILL")
@pytest.mark.parametrize(
    "after",
    [
        "_building._import",  # A shard is half written.
        "_building.Writer._commit",  # It is whole, but the scheduler does not know.
        "_folder.Path.rename",  # One shard is in its place, and the others are not.
        "_folder._remove_unlisted",  # The job is committed, but the client does not know.
    ],
)
def test_a_worker_that_is_killed_doubles_and_loses_nothing(client, write_chats, tmp_path, after):
    path, note = write_chats("a.jsonl", 6000), tmp_path / "killed"

    def arm():
        owner, (*owners, name) = boghum.dask, after.split(".")
        for part in owners:
            owner = getattr(owner, part)
        real = getattr(owner, name)

        def deadly(*arguments, **options):
            result = real(*arguments, **options)
            try:
                with note.open("x") as file:
                    file.write(str(os.getpid()))
            except FileExistsError:
                return result
            os.kill(os.getpid(), signal.SIGKILL)

        setattr(owner, name, deadly)
        return os.getpid()

    workers = client.run(arm).values()
    shards = boghum.dask.index(client, [path], tmp_path / "s", shard_size=100_000)
    assert len(workers) == 2 and int(note.read_text()) in workers
    assert shards.summary.added == 6000
    assert_same(shards, single(path))
    assert_tidy(tmp_path / "s", shards)


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="it needs signals between processes")
def test_ctrl_c_stops_a_job_and_the_workers_clear_it_away(client, write_chats, tmp_path):
    path, folder, caller = write_chats("a.jsonl", 3000), tmp_path / "s", os.getpid()

    def arm():
        building, real = boghum.dask._building, boghum.dask._building._import

        def interrupting(writer, piece, options):
            if piece.path == path and piece.start == 0:
                os.kill(caller, signal.SIGINT)
            real(writer, piece, options)

        building._import = interrupting

    client.run(arm)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            boghum.dask.index(client, path, folder, shard_size=50_000)
    finally:
        signal.signal(signal.SIGINT, handler)
    for _ in range(6000):
        time.sleep(0.05 if folder.exists() else 0)
    assert not folder.exists()


def test_the_same_inputs_add_nothing_and_new_lines_are_added(client, write_chats, tmp_path):
    first, second, folder = (
        write_chats("a.jsonl", 900),
        write_chats("b.jsonl", 90, 2),
        tmp_path / "s",
    )
    packed = tmp_path / "c.jsonl.gz"
    packed.write_bytes(gzip.compress(write_chats("c.jsonl", 50, 3).read_bytes()))
    boghum.dask.index(client, [first, packed, first], folder, shard_size=50_000)
    before, copy = files(folder), tmp_path / "copy.jsonl"
    copy.write_bytes(first.read_bytes())
    assert boghum.dask.index(client, [packed, first], folder).summary.added == 0
    assert files(folder) == before
    assert boghum.dask.index(client, copy, folder, encoding="utf-8").summary.added == 0
    write_chats("a.jsonl", 70, seed=4)
    shards = boghum.dask.index(client, [first, second], folder)
    assert shards.summary.added == 160
    assert_same(shards, single(copy, packed, write_chats("tail.jsonl", 70, 4), second))
    second.write_text('{"text": "other"}\n')
    with pytest.warns(boghum.InputWarning, match="b.jsonl has changed"):
        assert boghum.dask.index(client, second, folder).summary.added == 1
    with pytest.raises(boghum.InputError, match="its language is ug, not tr"):
        boghum.dask.index(client, [first], folder, lang="tr")


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_lines_are_kept_wherever_the_cuts_fall(client, tmp_path, end):
    lines = ["plain words", *["\ufeffsame", "BZh91AY&SY", '{"text": "a"}', "%PDF-1.4"] * 150]
    path = tmp_path / "a.txt"
    path.write_bytes(end.join(lines).encode())
    shards = boghum.dask.index(client, path, tmp_path / "s", shard_size=1024)
    assert len(shards.paths) > 5 and texts(shards) == lines
    with path.open("ab") as file:
        file.write(f"{end}more{end}".encode())
    assert texts(boghum.dask.index(client, path, tmp_path / "s")) == [*lines, "more"]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("pretty.json", "\n".join(json.dumps({"text": f"t{at}"}, indent=0) for at in range(400))),
        ("array.json", "[\n" + ",\n".join(f'{{"text": "t{at}"}}' for at in range(400)) + "\n]"),
        ("rows.csv", "id,text\n" + "".join(f'{at},"two\nlines"\n' for at in range(400))),
        ("wide.txt", "سۇ بار\n" * 400),
        ("chat.txt", "17/03/2024, 09:30 - Ana: one\ntwo\n" * 400),
    ],
    ids=lambda value: value[:11],
)
def test_a_file_whose_lines_are_not_its_messages_is_not_cut(client, tmp_path, name, content):
    (tmp_path / name).write_text(content, encoding="utf-16" if name == "wide.txt" else "utf-8")
    shards = boghum.dask.index(client, tmp_path / name, tmp_path / "s", shard_size=1024)
    assert len(shards.paths) == 1
    assert shards.grep("").to_arrow().equals(single(tmp_path / name).to_arrow())


def test_a_folder_of_plain_files_is_shared_out_and_may_gain_more(client, write_chats, tmp_path):
    for seed in range(6):
        write_chats(f"in/{seed}.jsonl", 40, seed)
    folder = tmp_path / "in" / "s"
    shards = boghum.dask.index(client, tmp_path / "in", folder, shard_size=10_000)
    assert 1 < len(shards.paths) < 6
    write_chats("in/6.jsonl", 40, 6)
    assert_same(boghum.dask.index(client, tmp_path / "in", folder), single(tmp_path / "in"))


def test_an_export_is_read_as_a_whole(client, tmp_path):
    export = tmp_path / "WhatsApp Chat - Ana"
    export.mkdir()
    (export / "_chat.txt").write_text("[17/03/2024, 09:30:00] Ana: salam\n")
    (export / "photo.jpg").write_bytes(b"\xff\xd8\xff")
    for _ in range(2):
        [hit] = boghum.dask.index(client, [export], tmp_path / "s", timezone="+06:00").grep("")
        assert (hit.text, hit.chat, hit.date.hour) == ("salam", "Ana", 3)


@pytest.mark.parametrize("end", [b"\n", b"\r\n"])
def test_a_bad_input_names_its_line_and_changes_nothing(client, write_chats, tmp_path, end):
    bad, folder = write_chats("bad.jsonl", 2000, 2), tmp_path / "s"
    lines = bad.read_bytes().splitlines()
    lines[1776] = b'{"text": oops}'
    bad.write_bytes(end.join(lines))
    with pytest.raises(boghum.InputError):
        boghum.dask.index(client, [bad], folder, shard_size=10**9)
    assert not folder.exists()
    shards = boghum.dask.index(client, write_chats("good.jsonl", 10), folder)
    before = files(folder)
    with pytest.raises(boghum.InputError, match=r"bad\.jsonl:1777: ") as caught:
        boghum.dask.index(client, [bad], folder, shard_size=40_000)
    assert (caught.value.file, caught.value.line) == (str(bad), 1777)
    with pytest.raises(boghum.FileError, match="gone"):
        boghum.dask.index(client, [tmp_path / "gone"], folder)
    assert files(folder) == before
    with pytest.warns(boghum.InputWarning, match=r"bad\.jsonl:1777: "):
        shards = boghum.dask.index(client, [bad], folder, shard_size=40_000, skip_bad=True)
    assert (shards.count, shards.summary.unreadable) == (2009, 1)
    assert_tidy(folder, shards)


def test_lines_are_counted_and_growth_is_seen_past_the_first_block(client, tmp_path):
    path, line = tmp_path / "a.jsonl", b'{"text": "a"' + b" " * 1010 + b"}\r\n"
    path.write_bytes(line * 20_000)
    boghum.dask.index(client, path, tmp_path / "s")
    path.write_bytes(line * 20_001)
    assert boghum.dask.index(client, path, tmp_path / "s").count == 20_001
    path.write_bytes(line * 20_002 + b"{oops}\n")
    with pytest.raises(boghum.InputError) as caught:
        boghum.dask.index(client, path, tmp_path / "s")
    assert caught.value.line == 20_003


def test_a_dataframe_is_added_once_however_it_is_divided(client, write_chats, tmp_path):
    path, folder = write_chats("a.jsonl", 900), tmp_path / "s"
    frame = single(path).to_arrow().to_pandas().rename(columns={"text": "body"})

    def add(frame, partitions):
        parts = dd.from_pandas(frame, npartitions=partitions)
        return boghum.dask.index(client, parts, folder, text_field="body")

    assert len(add(frame[:600], 2).paths) == 2
    assert add(frame, 3).summary.added == 300
    shards = add(frame, 4)
    assert_same(shards, single(path))
    assert_tidy(folder, shards)
    assert add(pd.DataFrame({"body": ["same"] * 4}), 2).summary.added == 4
    with pytest.raises(boghum.InputError, match=r"partition 1 .*'date'.*soon"):
        add(pd.DataFrame({"body": ["a", "b"], "date": ["2024-01-01", "soon"]}), 2)
    assert boghum.dask.open(client, folder).count == 904


def test_of_two_jobs_at_once_the_later_to_end_fails_and_leaves_nothing(
    client, write_chats, tmp_path
):
    folder = tmp_path / "s"
    slow, _ = _folder.begin(folder, uuid.uuid4().hex, None)
    with _folder.attempt(slow) as attempt:
        boghum.Archive.create(attempt)
    shards = boghum.dask.index(client, write_chats("a.jsonl", 10), folder)
    with pytest.raises(boghum.LockedError, match="another job"):
        _folder.commit(slow, [attempt.name], [])
    _folder.abandon(slow)
    assert_tidy(folder, shards)


def test_empty_and_foreign_folders(client, write_chats, tmp_path):
    shards = boghum.dask.index(client, [], tmp_path / "s")
    assert (shards.paths, shards.search("a").top(), shards.grep("a").count) == ([], [], 0)
    assert boghum.dask.open(client, tmp_path / "s").search("a").to_arrow().num_rows == 0
    path = write_chats("a.jsonl", 1)
    with pytest.raises(boghum.InputError, match="not empty"):
        boghum.dask.index(client, [path], tmp_path)
    with pytest.raises(boghum.InputError, match="not a folder of shards"):
        boghum.dask.open(client, tmp_path)
    with pytest.raises(boghum.FileError):
        boghum.dask.open(client, tmp_path / "gone")


@pytest.mark.parametrize("code", [errno.EINVAL, errno.ENOTSUP, errno.EIO, errno.ENOSPC])
@pytest.mark.parametrize("is_refused", [stat.S_ISDIR, stat.S_ISREG])
def test_only_a_disk_that_cannot_sync_is_excused(tmp_path, monkeypatch, code, is_refused):
    job, _ = _folder.begin(tmp_path / "shards", uuid.uuid4().hex, None)
    (job.building / "built").mkdir()

    def fsync(descriptor):
        if is_refused(os.fstat(descriptor).st_mode):
            raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", fsync)
    if code in (errno.EINVAL, errno.ENOTSUP):
        assert len(_folder.commit(job, ["built"], [])) == 1
    else:
        with pytest.raises(OSError, match=f"{os.strerror(code)}.*shards"):
            _folder.commit(job, ["built"], [])
        assert _folder._read(job.folder).shards == []


def test_shards_are_made_among_system_files(client, write_chats, tmp_path):
    path, folder = write_chats("a.jsonl", 10), tmp_path / "s"
    folder.mkdir()
    for name in (".DS_Store", "._.DS_Store", "Desktop.ini", "Thumbs.db", ".profile"):
        (folder / name).write_text("theirs")
    with pytest.raises(boghum.InputError, match="not empty"):
        boghum.dask.index(client, path, folder)
    (folder / ".profile").unlink()
    assert boghum.dask.index(client, path, folder).count == 10


def test_a_frame_with_a_range_of_ids_keeps_them_and_is_added_once(client, tmp_path):
    frame = pd.DataFrame({"text": list("abcdef")}, pd.RangeIndex(11, 17, name="id"))
    for partitions in (1, 2, 6):
        shards = boghum.dask.index(client, dd.from_pandas(frame, partitions), tmp_path / "s")
        assert [hit.id for hit in shards.grep("")] == [str(it) for it in range(11, 17)]
    by_sender = dd.from_pandas(frame.rename_axis("who"), 2)
    shards = boghum.dask.index(client, by_sender, tmp_path / "s", from_field="who")
    assert shards.search("from:=12").count == 1


def test_a_frame_that_an_older_release_added_is_not_added_again(client, tmp_path):
    frame = pd.DataFrame({"text": ["a", "b"], "peer": [98765432109, None]})
    frame.index = pd.RangeIndex(11, 13, name="id")
    as_stored = pa.table({"text": ["a", "b"], "fields": ['{"peer":9.8765432109e+10}', None]})
    record = _folder.Record("", 0, _building.spelled(_building._hash(as_stored, {})))
    job, _ = _folder.begin(tmp_path / "s", uuid.uuid4().hex, None)
    _folder.commit(job, [], [record])
    for partitions in (1, 2):
        assert boghum.dask.index(client, dd.from_pandas(frame, partitions), job.folder).count == 0


def test_a_partition_s_rounded_numbers_are_reported_to_the_client(client, tmp_path):
    frame = dd.from_pandas(pd.DataFrame({"text": ["a", "b"], "peer": [2**60 + 1, None]}), 1)
    with pytest.warns(boghum.InputWarning, match="column 'peer'"):
        boghum.dask.index(client, frame, tmp_path / "s")


@pytest.mark.parametrize("source", ["0123456789abcdef", None])
def test_a_worker_of_another_release_is_refused(client, write_chats, tmp_path, source):
    path = write_chats("a.jsonl", 6000)
    shards = boghum.dask.index(client, path, tmp_path / "s")
    worker = min(client.nthreads())

    def set_source(source):
        vars(boghum._native).pop("SOURCE_HASH", None)
        if source:
            boghum._native.SOURCE_HASH = source

    client.run(set_source, source, workers=[worker])
    try:
        with pytest.raises(boghum.VersionError, match=f"{worker}: .*{source or 'unknown'}"):
            boghum.dask.index(client, path, tmp_path / "new")
        assert not (tmp_path / "new").exists()
        with pytest.raises(boghum.VersionError, match=worker):
            boghum.dask.open(client, tmp_path / "s")
        # These were opened before the worker changed, as if it had joined later.
        with pytest.raises(boghum.VersionError, match="same release"):
            shards.search("kitab")
    finally:
        client.run(set_source, boghum._native.SOURCE_HASH)
    assert shards.count == 6000
