"""A worker's loop: a question's name and JSON come in, and one line of JSON goes out."""

import gc
import json
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from linkstat.errors import LinkstatError, own_failure
from linkstat.library import load
from linkstat.web.editor import questions
from linkstat.web.editor.pose import Poser
from linkstat.web.editor.stroke import stroke

_ANSWERS: dict[str, Callable[[dict[str, Any]], dict[str, Any]]] = {
    "pose": Poser().answer,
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


def serve(niceness: int) -> None:
    if hasattr(os, "nice"):
        os.nice(niceness)
    # The first drawing loads the fonts; this one does so while the browser starts.
    answer("pose", json.dumps({"data": load("hatch").to_dict()}).encode())
    gc.freeze()  # or collections would walk all that was imported, in the middle of a drag
    with suppress(BrokenPipeError):
        while heading := sys.stdin.buffer.readline():
            question, size = heading.decode().split()
            print(answer(question, sys.stdin.buffer.read(int(size))), flush=True)
