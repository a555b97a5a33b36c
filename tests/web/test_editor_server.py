"""The editor's guards and its saving, tried on a server of the test's own."""

import http.client
import json
import signal
import socket
import subprocess
import sys
from functools import partial
from urllib.parse import urlsplit

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

import linkstat
from linkstat.library import bundled
from linkstat.web.editor import server
from linkstat.web.editor.answering import answer
from linkstat.web.editor.storage import Storage, example

TEXT = """// my lever
{"Points": {"A": [0, 0], "B": ["=2*a", "0 cm"], "C": {"from": "A", "length": 50, "angle": 90}},
 "parameters": {"a": "5 cm"},
 "links": [{"id": 1, "ground": true}, {"id": 2, "mass": "2,5 kg", "center": "B"}],
 "joints": [{"id": "G", "type": "Hinge", "source": 1, "target": 2, "at": "A", "drive": true}]}"""


def request(address, path="", body=None, **headers):
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.hostname, parts.port, timeout=60)
    body = json.dumps(body) if isinstance(body, dict) else body
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    connection.request(
        "GET" if body is None else "POST", path if path.startswith("/") else parts.path + path, body, headers
    )
    with connection.getresponse() as response:
        found = response.status, response.read()
    connection.close()
    return found


def pose(address, data, **options):
    with connect(address.replace("http", "ws") + "pose", proxy=None, **options) as line:
        line.send(json.dumps({"data": data}))
        return json.loads(line.recv(60))


@pytest.fixture
def lever(tmp_path):
    (tmp_path / "work").mkdir()
    (path := tmp_path / "work" / "lever.json").write_text(TEXT)
    return path


@pytest.fixture
def address(lever):
    with server.running(Storage(lever), 0) as editor:
        yield editor.address


def test_token_host_and_origin(address, lever):
    port, save = urlsplit(address).port, {"data": example("hatch"), "anyway": True}
    assert request(address)[0] == request(address, "start", {}, Origin=f"http://127.0.0.1:{port}")[0] == 200
    for path in ("/", "/main.js", f"/{'0' * 32}/", address.partition(str(port))[2][:-2] + "/"):
        assert request(address, path)[0] == 403
    assert request(address, "/save", save)[0] == 403
    assert request(address, "save", save, Host=f"example.org:{port}")[0] == 403
    for origin in ("http://example.org", "null", f"http://127.0.0.1:{port + 1}"):
        assert request(address, "save", save, Origin=origin)[0] == 403
    for other, origin in ((address, "http://example.org"), (address[:-2] + "/", None)):
        with pytest.raises(InvalidStatus, match="403"):
            pose(other, save["data"], origin=origin)
    assert request(address, "../server.py")[0] == request(address, "%2e%2e/server.py")[0] == 404
    assert lever.read_text() == TEXT


def test_it_listens_on_loopback_alone(tmp_path):
    with server._listening(None, tmp_path) as first, server._listening(None, tmp_path) as second:  # noqa: SLF001
        assert first.getsockname()[0] == second.getsockname()[0] == "127.0.0.1"
        with pytest.raises(linkstat.InputError, match="choose another"):
            linkstat.edit(tmp_path / "new.json", port=first.getsockname()[1])


def test_size_and_time_are_limited(lever, monkeypatch):
    monkeypatch.setattr(server, "SECONDS", server.SECONDS | {"request": 0.2, "question": 0.01})
    with server.running(Storage(lever), 0) as (address, _):
        assert request(address, "plate", b"", Content_Length="10000001")[0] == 413
        assert request(address, "plate", b"{", Content_Length="2")[0] == 408
        assert request(address, "save", b"[")[0] == 400
        with pytest.raises(ConnectionClosed):
            pose(address, "x" * 10_000_001)
        assert b"longer than the editor's limit" in request(address, "optimise", {"data": example("hatch")})[1]
        assert pose(address, example("hatch"))["status"] == "ok"


@pytest.mark.parametrize(
    "name", ["../out.json", "sub/x.json", "..\\x.json", "x.py", ".x.json", "other.json", "link.json", 5]
)
def test_only_its_own_file_or_a_new_one_beside_it_is_written(lever, tmp_path, name):
    lever.with_name("other.json").write_text("theirs")
    lever.with_name("link.json").symlink_to(tmp_path / "elsewhere.json")
    before = sorted(tmp_path.rglob("*"))
    with pytest.raises(linkstat.InputError, match="name"):
        Storage(lever).save(example("hatch"), name, None, anyway=True)
    assert (sorted(tmp_path.rglob("*")), lever.with_name("other.json").read_text()) == (before, "theirs")


def test_saving_keeps_what_was_not_touched_and_backs_up_comments(lever):
    storage = Storage(lever)
    opened = storage.opened()
    assert not storage.save(opened["data"], None, opened["version"], anyway=False)["backup"]
    assert lever.read_text() == TEXT
    opened["data"]["links"][1]["mass"] = 4
    saved = storage.save(opened["data"], None, opened["version"], anyway=False)
    assert lever.with_name(saved["backup"]).read_text() == TEXT
    assert json.loads(lever.read_text()) == json.loads(TEXT.partition("\n")[2].replace('"2,5 kg"', "4"))


def test_a_save_that_fails_leaves_the_file_whole(lever, monkeypatch):
    def full(path, content):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    storage = Storage(lever)
    monkeypatch.setattr(type(lever), "write_bytes", full)
    with pytest.raises(linkstat.InputError, match="No space left"):
        storage.save(example("hatch"), None, storage.version(), anyway=False)
    assert (list(lever.parent.iterdir()), lever.read_text()) == ([lever], TEXT)


def test_a_bundled_machine_is_only_a_start(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    storage = Storage("hatch", {"push": 500})
    assert (storage.opened()["name"], storage.opened()["parameters"]["push"]["value"]) == (None, 500)
    storage.save(storage.opened()["data"], "hatch.json", None, anyway=False)
    assert (tmp_path / "hatch.json").read_bytes() == bundled()["hatch"].read_bytes()


def test_every_bundled_file_is_saved_unchanged(address, lever):
    for source in bundled().values():
        lever.write_bytes(source.read_bytes())
        # A browser has one kind of number, and sends 2.0 back as 2.
        opened = json.loads(
            request(address, "start", {})[1],
            parse_float=lambda text: float(text) if float(text) % 1 else int(float(text)),
        )
        assert "Joint forces" in pose(address, opened["data"])["forces"], source.name
        save = {key: opened[key] for key in ("data", "name", "version")}
        assert json.loads(request(address, "save", save)[1])["name"] == "lever.json"
        assert lever.read_bytes() == source.read_bytes()
        request(address, "save", save | {"data": opened["data"] | {"name": "Mine"}})
        assert json.loads(lever.read_text("utf-8")) == json.loads(source.read_text("utf-8")) | {"name": "Mine"}


def test_only_a_mechanism_in_its_folder_is_opened(lever, tmp_path):
    (outside := tmp_path / "outside.json").write_text(TEXT)
    lever.with_name("link.json").symlink_to(outside)
    lever.with_name("notes.json").write_text("{}")
    storage = Storage(lever)
    assert storage.names() == ["lever.json", "notes.json"]
    for name in ("link.json", "../outside.json", str(outside), "notes.json", None):
        with pytest.raises(linkstat.InputError):
            storage.open(name)
    with pytest.raises(linkstat.InputError, match="exists already"):
        storage.save(example("hatch"), "notes.json", None, anyway=True)


def test_a_write_protected_file_gets_no_backup(lever):
    storage = Storage(lever)
    lever.chmod(0o444)
    with pytest.raises(linkstat.InputError, match="write-protected"):
        storage.save(example("hatch"), None, storage.version(), anyway=False)
    assert (list(lever.parent.iterdir()), lever.read_text()) == ([lever], TEXT)


def test_a_file_that_would_lose_a_key_is_refused(run, lever):
    lever.write_text(TEXT.replace('"mass"', '"mas"'))
    done = run("edit", lever, "--no-browser")
    assert (done.code, 'unknown key "mas"' in done.err) == (2, True)


@pytest.mark.parametrize("name", linkstat.examples())
def test_a_machine_that_lacks_any_one_part_is_still_drawn(name):
    data = example(name)
    for kind in ("links", "joints", "points"):
        for index in (0, -1):
            less = [item for item in data[kind] if item != list(data[kind])[index]]
            lacking = data | {kind: {key: data[kind][key] for key in less} if kind == "points" else less}
            assert "<svg" in json.loads(answer("pose", json.dumps({"data": lacking}).encode()))["layout"]


def test_the_command_prints_its_address_first_and_ends_quietly(tmp_path):
    command = [sys.executable, "-m", "linkstat", "edit", "--no-browser", "--port", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    # A shell's background job ignores Ctrl+C, and hands that on.
    heed_interrupts = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, cwd=tmp_path, text=True, preexec_fn=heed_interrupts, **pipes) as process:
        address = process.stdout.readline().strip()
        assert pose(address, example("hatch"))["status"] == "ok"
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=30), process.returncode) == (("", ""), 0)
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", urlsplit(address).port))
