"""A worker's loop: a label, a question's name and JSON come in; the label and JSON go out on one line."""

import gc
import json
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, BinaryIO, NamedTuple

from linkstat.errors import LinkstatError, own_failure
from linkstat.library import load
from linkstat.web.editor import questions
from linkstat.web.editor.pose import PoseAnswers
from linkstat.web.editor.stroke import stroke

_ANSWERS: dict[str, Callable[[dict[str, Any]], dict[str, Any]]] = {
    "pose": PoseAnswers().answer,
    "stroke": stroke,
    "check": questions.verdict_of,
    "capacity": questions.capacity_of,
    "optimise": questions.optimum_of,
    "plate": questions.plate_of,
    "report": questions.report_of,
}


def answer(question: str, body: bytes) -> str:
    try:
        return json.dumps(_ANSWERS[question](json.loads(body)), allow_nan=False)
    except LinkstatError as error:
        return json.dumps({"error": str(error)})
    except Exception as error:
        if os.environ.get("LINKSTAT_DEBUG"):
            raise
        return json.dumps({"error": own_failure(error)})


class _Question(NamedTuple):
    label: bytes
    name: str
    body: bytes


def _take_pipes() -> tuple[BinaryIO, BinaryIO]:
    """The pipes from and to the server. From now on, whatever a library prints goes nowhere."""
    standard_input, standard_output = 0, 1
    from_server = os.fdopen(os.dup(standard_input), "rb")
    to_server = os.fdopen(os.dup(standard_output), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, standard_input)
    os.dup2(nowhere, standard_output)
    return from_server, to_server


def _listen(from_server: BinaryIO, waiting: SimpleQueue[_Question]) -> None:
    """However the server ends, its pipe closes; this process then ends too, even in the middle of a sum."""
    try:
        while heading := from_server.readline():
            label, name, size = heading.split()
            waiting.put(_Question(label, name.decode(), from_server.read(int(size))))
    finally:
        os._exit(0)


def serve(niceness: int) -> None:
    if hasattr(os, "nice"):
        os.nice(niceness)
    from_server, to_server = _take_pipes()
    waiting: SimpleQueue[_Question] = SimpleQueue()
    threading.Thread(target=_listen, args=(from_server, waiting), daemon=True).start()
    # The first drawing loads the fonts; this one does so while the browser starts.
    answer("pose", json.dumps({"data": load("hatch").to_dict()}).encode())
    gc.freeze()  # or collections would walk all that was imported, in the middle of a drag
    with suppress(BrokenPipeError):
        while True:
            question = waiting.get()
            text = answer(question.name, question.body)
            # The first line break ends anything that was printed while Python started.
            to_server.write(b"\n%s%s\n" % (question.label, text.encode()))
            to_server.flush()
