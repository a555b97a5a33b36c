"""The processes that do the sums. One that takes too long can be ended, and a slow one delays no other."""

import asyncio
import json
import secrets
import subprocess
import sys
from asyncio.subprocess import PIPE, Process
from typing import Any

from linkstat.errors import NoAnswerError

_LONGEST_ANSWER = 500_000_000
_START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    "from linkstat.web.editor.answering import serve; serve(int(sys.argv[2]))"
)


def _out_of_reach_of_ctrl_c() -> dict[str, Any]:
    """Ctrl+C is for the server alone, which then ends its workers."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


async def _exchange(process: Process, question: str, body: bytes) -> bytes | None:
    """None if the process ends first. A line without this question's label is not its answer."""
    assert process.stdin and process.stdout
    label = secrets.token_hex(8).encode()
    process.stdin.write(b"%s %s %d\n%s" % (label, question.encode(), len(body), body))
    while line := await process.stdout.readline():
        if line.startswith(label) and line.endswith(b"\n"):
            return line.removeprefix(label)
    return None


class Worker:
    """Answers one question at a time, each within `seconds`. With `niceness`, it gives way to the others."""

    def __init__(self, seconds: float, niceness: int = 0) -> None:
        self.seconds, self._niceness = seconds, niceness
        self._process: Process | None = None
        self._turn = asyncio.Lock()

    async def start(self) -> Process:
        if self._process is None:
            # -P keeps a file in the user's folder from standing in for a module.
            words = ("-P", "-c", _START, json.dumps(sys.path), str(self._niceness))
            self._process = await asyncio.create_subprocess_exec(
                sys.executable, *words, stdin=PIPE, stdout=PIPE, limit=_LONGEST_ANSWER, **_out_of_reach_of_ctrl_c()
            )
        return self._process

    async def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            if process.returncode is None:
                process.kill()
            await process.wait()

    async def cancel(self) -> None:
        if self._turn.locked():
            await self.stop()

    async def ask(self, question: str, body: bytes) -> bytes:
        async with self._turn:
            process = await self.start()
            try:
                async with asyncio.timeout(self.seconds):
                    if answer := await _exchange(process, question, body):
                        return answer
                cause = "the calculation was stopped; ask again"
            except TimeoutError:
                cause = f"this takes longer than the editor's limit of {self.seconds:g} s; save, and use the command"
            await self.stop()
            raise NoAnswerError(cause)
