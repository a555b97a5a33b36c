"""From a file's bytes to plain data: any usual encoding, comments, trailing commas."""

import codecs
import json
import logging
import re
from pathlib import Path
from typing import Any

from linkstat.errors import InputError

MOST_BYTES = 10_000_000
MOST_NESTING = 32
_LINE_WIDTH = 130
_MOST_INTEGER_DIGITS = 19

# How a file was encoded is no part of a result, so it goes to the log: by default, to standard error.
_log = logging.getLogger("linkstat")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRING = r'"(?:[^"\\\n]|\\.)*+"?'
_NOISE = re.compile(rf"({_STRING})|//[^\n]*|#[^\n]*|/\*[\s\S]*?(?:\*/|\Z)|```[a-zA-Z5]*|[^\S\n]|[\ufeff\u200b\x1a]")
_TRAILING_COMMA = re.compile(rf"({_STRING})|,(?=\s*[\]}}])")
_BRACKETS = re.compile(rf"{_STRING}|([\[{{])|([\]}}])")
_CURES = {
    "Expecting ',' delimiter": "a comma or a closing bracket is missing before this place",
    "Expecting ':' delimiter": "a colon is missing after the key",
    "Expecting property name": 'a key in plain double quotes belongs here, like "name"',
    "Expecting value": "a value belongs here: a number like 0.5, text in plain double quotes, true, false, [ or {",
    "Extra data": "text follows the last closing brace; remove it, or the brace that closes too early",
    "Invalid \\": "a backslash in text must be doubled; if there is none, save the file as UTF-8",
    "Unterminated string": "the closing quote is missing",
    "Invalid control character": "the closing quote is missing on this line",
}


class Pairs(dict[str, Any]):
    """A JSON object that remembers which of its keys stood twice."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__()
        self.repeated: list[str] = []
        for key, value in pairs:
            if key in self:
                self.repeated.append(key)
            self[key] = value


def _decode(raw: bytes, path: Path) -> str:
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if encoding is None and b"\0" in raw[:2]:
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    if encoding:
        try:
            return raw.decode(encoding)
        except UnicodeDecodeError:
            raise InputError("this is not a text file, or it is cut off; save it as UTF-8") from None
    # Byte by byte, because text pasted together from two editors holds both encodings.
    text, strays = re.subn(
        "[\udc80-\udcff]",
        lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"),
        raw.decode("utf-8", "surrogateescape"),
    )
    if strays:
        _log.warning(
            "warning: %s is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8", path
        )
    return text


def _blank(match: re.Match[str]) -> str:
    """Keep strings, and keep every line and column where it was."""
    return match[1].replace("\t", " ") if match[1] else re.sub(r"[^\n]", " ", match[0])


def _check_nesting(text: str) -> None:
    depth = 0
    for match in _BRACKETS.finditer(text):
        opening, closing = match.groups()
        if opening:
            depth += 1
        elif closing:
            depth -= 1
        if depth > MOST_NESTING:
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(f"line {line}: brackets are nested past the limit of {MOST_NESTING}; look for a lost ]")


def _integer(digits: str) -> int | float:
    """Python refuses to read a very long integer, but reads it as a float."""
    return int(digits) if len(digits) <= _MOST_INTEGER_DIGITS else float(digits)


def parse(text: str) -> Any:
    text = re.sub(r"\r\r?\n?", "\n", text)
    text = _NOISE.sub(_blank, text)
    text = _TRAILING_COMMA.sub(_blank, text)
    if not text.strip():
        raise InputError("the file is empty; `linkstat new` starts one from an example")
    _check_nesting(text)
    try:
        return json.loads(text, object_pairs_hook=Pairs, parse_int=_integer)
    except json.JSONDecodeError as error:
        cure = next((cure for start, cure in _CURES.items() if error.msg.startswith(start)), error.msg)
        if not text[error.pos :].strip():
            cure = "the file ends too early; a closing bracket is missing"
        raise InputError(f"line {error.lineno}, column {error.colno}: {cure}") from None


def bytes_of(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            raw = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}); check the path", source=str(path)) from None
    if len(raw) > MOST_BYTES:
        cause = f"the file is past the limit of {MOST_BYTES // 10**6} MB; is it the right one?"
        raise InputError(cause, source=str(path))
    return raw


def data_in(raw: bytes, path: Path) -> Any:
    try:
        return parse(_decode(raw, path))
    except InputError as error:
        raise InputError(*error.faults, source=str(path)) from None


def read(path: Path) -> Any:
    return data_in(bytes_of(path), path)


def has_comments(raw: bytes, path: Path) -> bool:
    return any(not match[1] and match[0][0] in "/#" for match in _NOISE.finditer(_decode(raw, path)))


def pretty(data: Any, indent: str = "") -> str:
    """JSON as a person lays it out: whatever fits on a line stays on it."""
    line = json.dumps(data, ensure_ascii=False, allow_nan=False)
    if not isinstance(data, dict | list) or (indent and len(indent + line) <= _LINE_WIDTH):
        return line
    inner = indent + "  "
    if isinstance(data, dict):
        rows = [f"{json.dumps(key, ensure_ascii=False)}: {pretty(value, inner)}" for key, value in data.items()]
    else:
        rows = [pretty(item, inner) for item in data]
    return f"{line[0]}\n{inner}" + f",\n{inner}".join(rows) + f"\n{indent}{line[-1]}"
