"""The editor's workers give each question its own answer, and never outlive the editor."""

import asyncio
import json
import os
import signal
import subprocess
import sys
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from linkstat.web.editor import workers

# Run in the worker before its loop: "echo" prints stray text, and "spin" never ends.
STAND_INS = """
import os, sys
print("a line at the start", end="\\nand half a line", flush=True)
from linkstat.web.editor.answering import _ANSWERS
def echo(asked):
    print("a stray line", flush=True)
    os.write(1, b"and half a line")
    return asked
def spin(asked):
    print(os.getpid(), file=sys.stderr, flush=True)
    while True:
        pass
_ANSWERS.update(echo=echo, check=spin)
"""
EDITOR = f"""
import signal, linkstat
from linkstat.web.editor import workers
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
workers._START = {STAND_INS!r} + workers._START
linkstat.edit(port=0, browser=False)
"""


def test_stray_output_shifts_no_answer(monkeypatch):
    monkeypatch.setattr(workers, "_START", STAND_INS + vars(workers)["_START"])

    async def answers():
        worker = workers.Worker(seconds=60)
        try:
            return [json.loads(await worker.ask("echo", b'{"n": %d}' % n)) for n in range(3)]
        finally:
            await worker.stop()

    assert asyncio.run(answers()) == [{"n": 0}, {"n": 1}, {"n": 2}]


@pytest.mark.skipif(sys.platform == "win32", reason="these signals are POSIX's")
@pytest.mark.parametrize("name", ["SIGINT", "SIGHUP", "SIGKILL"])
def test_a_busy_worker_ends_with_the_editor(tmp_path, name):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", EDITOR], cwd=tmp_path, text=True, **pipes) as editor:
        address = urlsplit(editor.stdout.readline().strip())
        page = HTTPConnection(address.netloc)
        headers = {"Origin": f"http://{address.netloc}", "Content-Type": "application/json"}
        page.request("POST", f"{address.path}check", "{}", headers)
        busy = int(editor.stderr.readline())
        editor.send_signal(getattr(signal, name))
        try:
            # The workers share the editor's standard error, so it closes only when the last of them has ended.
            _, complaints = editor.communicate(timeout=30)
        except subprocess.TimeoutExpired:
            os.kill(busy, signal.SIGKILL)
            raise
        finally:
            page.close()
    assert complaints == ""


def test_on_windows_a_worker_gets_a_process_group_of_its_own(monkeypatch):
    given = {}

    async def start(*_, **options):
        given.update(options)

    async def on_windows():
        with monkeypatch.context() as patch:
            patch.setattr(sys, "platform", "win32")
            patch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
            patch.setattr(asyncio, "create_subprocess_exec", start)
            await workers.Worker(seconds=1).start()

    asyncio.run(on_windows())
    assert given["creationflags"] == 0x200
    assert "start_new_session" not in given
