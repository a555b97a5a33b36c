"""The processes that do the sums. One that takes too long can be ended, and a slow one delays no other."""

import asyncio
import json
import sys
from asyncio.subprocess import PIPE, Process

from linkstat.errors import NoAnswerError

_LONGEST_ANSWER = 500_000_000
_START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    "from linkstat.web.editor.answering import serve; serve(int(sys.argv[2]))"
)


class Worker:
    """Answers one question at a time, each within `seconds`. With `niceness`, it gives way to the others."""

    def __init__(self, seconds: float, niceness: int = 0) -> None:
        self.seconds, self._niceness = seconds, niceness
        self._process: Process | None = None
        self._turn = asyncio.Lock()

    async def start(self) -> Process:
        if self._process is None:
            # -P keeps a file in the user's folder from standing in for a module. Ctrl+C is for the server alone.
            words = ("-P", "-c", _START, json.dumps(sys.path), str(self._niceness))
            self._process = await asyncio.create_subprocess_exec(
                sys.executable, *words, stdin=PIPE, stdout=PIPE, limit=_LONGEST_ANSWER, start_new_session=True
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
            assert process.stdin and process.stdout
            try:
                async with asyncio.timeout(self.seconds):
                    process.stdin.write(b"%s %d\n%s" % (question.encode(), len(body), body))
                    if answer := await process.stdout.readline():
                        return answer
                cause = "the calculation was stopped; ask again"
            except TimeoutError:
                cause = f"this takes longer than the editor's limit of {self.seconds:g} s; save, and use the command"
            await self.stop()
            raise NoAnswerError(cause)
