"""The words of a formula. Whatever needs to know them asks here."""

import ast
import re
from collections.abc import Collection, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

from linkstat.errors import InputError
from linkstat.units import is_common_unit

LONGEST_FORMULA = 500
PI_NAMES = ("pi", "π")

_LETTER = r"[^\W\d²³¼-¾⅐-⅞]"
_NAME = rf"{_LETTER}[^\W²³]*"
_POWER = r"(?:[²³]|(?:\^|\*\*)-?\d(?![\d.]))"
_UNIT = rf"""(?:{_LETTER}+{_POWER}?|[°"'])"""
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_TOKEN = re.compile(
    rf"""(?P<two_parts>\d+'-?[\d.]+"|\d+°[\d.]+')"""
    rf"|(?P<number>{_NUMBER})(?:\s*(?P<unit>{_UNIT}))?"
    rf"|(?P<name>{_NAME})(?P<called>(?=\s*\())?"
    r"|(?P<sign>\*\*|[-+*/^(),−–×·²³])"
)
_FRACTION = re.compile(rf"(?:\d+ )?(?P<over>\d{{1,4}})/(?P<under>\d{{1,4}})(?![eE][-+]?\d)\s*(?P<unit>{_UNIT})")
_NEXT_FACTOR = re.compile(rf"[*/·](?P<name>{_NAME})(?P<called>(?=\s*\())?{_POWER}?")
_PYTHON_SIGNS = {"^": "**", "−": "-", "–": "-", "×": "*", "·": "*"}
_SUPERSCRIPTS = {"²": "2", "³": "3"}


class Token(NamedTuple):
    """A quantity is a number with its whole unit, as in 9.81 m/s². `end` is the place after its last character."""

    kind: Literal["quantity", "name", "function", "sign"]
    text: str
    end: int


class Formula(NamedTuple):
    """In the `tree`, _0, _1 … stand for the `operands`, so that Python's own words and literals mean nothing."""

    tree: ast.expr
    operands: tuple[Token, ...]
    warnings: tuple[str, ...]


def is_formula(value: object) -> bool:
    return isinstance(value, str) and value.lstrip().startswith("=")


def body_of(formula: str) -> str:
    return formula.strip()[1:].strip()


def _end_of_unit(text: str, end: int, parameters: Collection[str]) -> int:
    """A unit runs on through * and /, up to a space, a parameter or a function."""
    while factor := _NEXT_FACTOR.match(text, end):
        if factor["name"] in parameters or factor["name"] in PI_NAMES or factor["called"] is not None:
            break
        end = factor.end()
    return end


def _token_at(text: str, start: int, parameters: Collection[str]) -> Token:
    match = _TOKEN.match(text, start)
    if match is None:
        raise InputError(f'"{text[start]}" cannot stand in a formula; use + - * / ^ and brackets')
    if match["sign"]:
        return Token("sign", match[0], match.end())
    if match["name"]:
        return Token("name" if match["called"] is None else "function", match[0], match.end())
    # 3/4 in is a length, but the 3 of a^3/4 mm is taken already.
    fraction = _FRACTION.match(text, start)
    is_taken = text[:start].rstrip().endswith(("/", "^", "**"))
    if fraction and not is_taken and int(fraction["over"]) < int(fraction["under"]):
        match = fraction
    end = match.end()
    if match["unit"]:
        word = re.split(r"[²³^*]", match["unit"])[0]
        number = text[start : match.start("unit")]
        if word in parameters and not number.endswith(" "):
            raise InputError(f'"{match[0]}" lacks a sign; write {number}*{match["unit"]}')
        end = _end_of_unit(text, end, parameters)
    return Token("quantity", text[start:end], end)


def _tokens(text: str, parameters: Collection[str]) -> Iterator[Token]:
    if len(text) > LONGEST_FORMULA:
        raise InputError(f"the formula is past the limit of {LONGEST_FORMULA} characters; move a part to a parameter")
    position = 0
    while position < len(text):
        if text[position].isspace():
            position += 1
            continue
        token = _token_at(text, position, parameters)
        if token.text in _SUPERSCRIPTS:
            yield Token("sign", "^", token.end)
            yield Token("quantity", _SUPERSCRIPTS[token.text], token.end)
        else:
            yield token
        position = token.end


def parameters_in(value: object, parameters: Collection[str]) -> set[str]:
    """Those that a value names. None, if it is not a formula or cannot be read."""
    if not is_formula(value):
        return set()
    try:
        tokens = list(_tokens(body_of(str(value)), parameters))
    except InputError:
        return set()
    return {token.text for token in tokens if token.kind == "name" and token.text in parameters}


def renamed(formula: str, parameters: Collection[str], old: str, new: str) -> str:
    """With a new name for one parameter. A unit or a function that is spelt like it stays."""
    if old not in parameters_in(formula, parameters):
        return formula
    text = body_of(formula)
    for token in reversed(list(_tokens(text, parameters))):
        if token.kind == "name" and token.text == old:
            text = text[: token.end - len(old)] + new + text[token.end :]
    return f"={text}"


def _doubtful_commas(text: str, tokens: list[Token]) -> Iterator[str]:
    """A comma between digits may be a decimal one, if the call has two arguments without it."""
    open_brackets: list[list[int]] = []
    for token in tokens:
        if token.text == "(":
            open_brackets.append([])
        elif token.text == ",":
            if not open_brackets:
                raise InputError("a comma only parts a function's arguments; write a number like 1234.5")
            open_brackets[-1].append(token.end)
        elif token.text == ")" and open_brackets:
            commas = open_brackets.pop()
            if len(commas) > 1 and any(re.fullmatch(r"\d,\d", text[end - 2 : end + 1]) for end in commas):
                yield "a comma between digits is ambiguous, and parts two numbers here; write 2.5, or 2, 5 with a space"


def _doubtful_units(text: str, tokens: list[Token]) -> Iterator[str]:
    for token, sign in pairwise(tokens):
        if token.kind != "quantity" or token.text[-1] in "0123456789.":
            continue
        factor = _NEXT_FACTOR.match(text, token.end)
        if factor and factor["called"] is None and is_common_unit(factor["name"]):
            yield f'"{factor["name"]}" is the parameter, not the unit; if so meant, put spaces round {sign.text}'


@lru_cache(maxsize=4096)
def parsed(formula: str, parameters: frozenset[str]) -> Formula:
    text = body_of(formula)
    tokens = list(_tokens(text, parameters))
    source, operands = "", list[Token]()
    for token in tokens:
        if token.kind == "sign":
            source += _PYTHON_SIGNS.get(token.text, token.text)
        else:
            source += f" _{len(operands)} "
            operands.append(token)
    try:
        tree = ast.parse(source.strip(), mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError(f'"{formula[:60]}" is not a complete formula; write one like "=4*a + 20"') from None
    return Formula(tree, tuple(operands), (*_doubtful_commas(text, tokens), *_doubtful_units(text, tokens)))
