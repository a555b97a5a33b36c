"""Finds and opens mechanism files, the bundled ones too."""

import os
from pathlib import Path

from linkstat.errors import InputError
from linkstat.files import PathLike
from linkstat.mechanism import Mechanism
from linkstat.reading import text
from linkstat.words import suggestion


def bundled() -> dict[str, Path]:
    package = Path(__file__).parent
    # A wheel carries the folder inside the package; a checkout has it beside the package.
    folder = package / "mechanisms" if (package / "mechanisms").is_dir() else package.parent / "mechanisms"
    return {path.stem: path for path in sorted(folder.glob("*.json"), key=lambda path: path.stem)}


def examples() -> list[str]:
    """Returns the names of the bundled mechanisms. Each works wherever a mechanism belongs.

    >>> "hatch" in linkstat.examples()
    True
    """
    return list(bundled())


def locate(path: PathLike) -> Path:
    """The file of that name if there is one, else the bundled mechanism."""
    name, known = str(path).strip().lower().removesuffix(".json"), bundled()
    if name in known and not os.path.isfile(path) and not str(path).lower().endswith(".json"):  # noqa: PTH113
        return known[name]
    if not os.path.exists(path):  # noqa: PTH110 - unlike Path.exists, this never raises
        cure = suggestion(Path(name).name, known)
        cure = cure if cure.endswith("?") else "check the path, or see `linkstat examples`"
        raise InputError(f"{path}: there is no such file or bundled mechanism; {cure}")
    return Path(path)


def load(path: PathLike) -> Mechanism:
    """Read a mechanism file.

    Args:
        path: of a JSON file as docs/format.md describes it, or the name of a bundled mechanism.

    Returns a Mechanism. Raises InputError, which lists every fault.

    >>> linkstat.load("hatch").units.length
    'mm'
    """
    source = locate(path)
    data = text.read(source)
    try:
        return Mechanism(data, source=source.absolute())
    except InputError as error:
        raise InputError(*error.faults, source=str(path)) from None
