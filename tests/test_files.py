"""A user's file is replaced whole or not at all, and only if it may be."""

import errno
import os
import stat
from pathlib import Path

import pytest

import linkstat
from linkstat.files import replacing, write_text


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "old.json"
    path.write_text("the old text")
    return path


@pytest.mark.parametrize(
    ("command", "name"),
    [("draw", "a.svg"), ("sweep", "a.csv"), ("check", "a.pdf"), ("report", "a.html"), ("optimise", "a.json")],
)
def test_a_command_refuses_a_protected_file_before_any_work(run, monkeypatch, command, name):
    Path(name).write_text("kept")
    Path(name).chmod(0o444)
    for work in ("solve", "sweep", "check", "optimise"):
        monkeypatch.setattr(linkstat, work, lambda *_, **__: pytest.fail("the work was started"))
    done = run(command, "hatch", "-o", name, *(["--force"] if command == "optimise" else []))
    assert done.code == 2
    assert f"{name}: this file is write-protected" in done.err
    assert Path(name).read_text() == "kept"


def test_a_file_that_is_protected_during_the_work_is_kept(old):
    with pytest.raises(linkstat.InputError, match="write-protected"), replacing(old) as scratch:
        scratch.write_text("new")
        old.chmod(0o444)
    assert old.read_text() == "the old text"
    assert list(old.parent.iterdir()) == [old]


def test_hard_links_are_kept(old):
    twin = old.with_name("twin.json")
    twin.hardlink_to(old)
    write_text(old, "new")
    assert twin.read_text() == "new"
    assert twin.samefile(old)
    assert set(old.parent.iterdir()) == {old, twin}


def test_a_linked_file_gets_its_text_back_if_the_disk_fills(old, monkeypatch):
    def sync(_):
        if old.read_text() == "new":
            raise OSError(errno.ENOSPC, "No space left on device")

    old.with_name("twin.json").hardlink_to(old)
    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises(linkstat.InputError, match="No space left"):
        write_text(old, "new")
    assert old.read_text() == "the old text"


def test_the_new_text_is_on_disk_before_the_rename(old, monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", lambda file: synced.append((os.fstat(file).st_size, old.read_text())))
    write_text(old, "new")
    assert synced == [(len("new"), "the old text")]


def test_no_scratch_file_is_left_under_the_rules_of_windows(old, monkeypatch):
    unlink = Path.unlink

    def unlink_unless_read_only(path):
        if not path.stat().st_mode & stat.S_IWUSR:
            raise PermissionError(errno.EACCES, "Access is denied")
        unlink(path)

    def in_use(scratch, _):
        scratch.chmod(0o444)
        raise PermissionError(errno.EACCES, "The file is in use")

    monkeypatch.setattr(Path, "unlink", unlink_unless_read_only)
    monkeypatch.setattr(Path, "replace", in_use)
    with pytest.raises(linkstat.InputError, match="in use"):
        write_text(old, "new")
    assert list(old.parent.iterdir()) == [old]
