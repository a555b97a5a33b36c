"""Writing files: whole or not at all."""

import errno
import json
import math
import os
import shutil
import stat
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

from linkstat.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]


def suffix_of(path: PathLike, allowed: Iterable[str]) -> str:
    suffix, choices = Path(path).suffix.lower(), list(allowed)
    if suffix not in choices:
        raise InputError(f"{path}: cannot write this kind of file here; end the name in {', '.join(choices)}")
    return suffix


def _is_protected(file: Path) -> bool:
    """The system lets root write to any file, so the mode is asked too."""
    return not (file.stat().st_mode & stat.S_IWUSR and os.access(file, os.W_OK))


def check_target(path: PathLike, *, source: Path | None = None, overwrite: bool = True) -> None:
    """Refuse a path that must not be written to."""
    target = Path(path)
    if not os.path.exists(target):  # noqa: PTH110 - unlike Path.exists, this never raises
        return
    if target.is_dir():
        raise InputError(f"{path}: this is a folder; give a file name")
    if source is not None and source.exists() and target.samefile(source):
        raise InputError(f"{path}: this is the input file; choose another name for the output")
    if not overwrite:
        raise InputError(f"{path}: this file exists; choose another name, or remove it first")
    if target.is_file() and _is_protected(target):
        raise InputError(f"{path}: this file is write-protected; choose another name, or make it writable first")


def _sync(file: BinaryIO) -> None:
    file.flush()
    try:
        os.fsync(file.fileno())
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # some file systems cannot sync
            raise


def _rewrite(target: Path, content: bytes) -> None:
    with target.open("r+b") as file:
        file.write(content)
        file.truncate()
        _sync(file)


def _copy_into(scratch: Path, target: Path) -> None:
    """Keeps the file's hard links, which a rename would leave with the old content."""
    old, new = target.read_bytes(), scratch.read_bytes()
    try:
        _rewrite(target, new)
    except BaseException:
        _rewrite(target, old)  # it fits in the room that it had, even on a full disk
        raise


def _put_in_place(scratch: Path, target: Path) -> None:
    # Without this, a power cut after the rename may leave an empty file. Windows syncs only what is open for writing.
    with scratch.open("r+b") as file:
        _sync(file)
    if not target.exists():
        scratch.replace(target)
    elif target.stat().st_nlink > 1:
        _copy_into(scratch, target)
    else:
        shutil.copymode(target, scratch)
        scratch.replace(target)


def _remove(scratch: Path) -> None:
    with suppress(FileNotFoundError):
        try:
            scratch.unlink()
        except PermissionError:  # Windows removes no read-only file
            scratch.chmod(stat.S_IRUSR | stat.S_IWUSR)
            scratch.unlink()


@contextmanager
def replacing(path: PathLike, *, source: Path | None = None, overwrite: bool = True) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` once the block has finished without error."""
    check_target(path, source=source, overwrite=overwrite)
    target = Path(os.path.realpath(path))
    name = f".linkstat-{os.getpid()}-{os.urandom(4).hex()}{target.suffix}"
    try:
        is_stream = Path(path).exists() and not Path(path).is_file()  # a pipe or a device is written to, not replaced
        scratch = Path(tempfile.gettempdir(), name) if is_stream else target.with_name(name)
        scratch.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            if is_stream:
                with scratch.open("rb") as whole, Path(path).open("wb") as stream:
                    shutil.copyfileobj(whole, stream)
            else:
                check_target(path, source=source, overwrite=overwrite)  # much may have changed during long work
                _put_in_place(scratch, target)
        finally:
            _remove(scratch)
    except OSError as error:
        raise _unwritable(path, error) from None


def _unwritable(place: PathLike, error: OSError) -> InputError:
    return InputError(f"{place}: cannot be written ({error.strerror}); choose another place")


@contextmanager
def printing() -> Iterator[None]:
    """Blames standard output for a failure to write, such as a full disk. A reader that has left is no fault."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _unwritable("standard output", error) from None


def as_json(value: Any) -> Any:
    """Lists for tuples and arrays, and null for NaN, whose reason the result always gives beside it."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _pattern(value: Any, cells: list[list[Any]]) -> str:
    """One row's JSON with %s for each figure that varies; their columns are added to `cells`."""
    import numpy as np

    if isinstance(value, Mapping):
        given = {json.dumps(key).replace("%", "%%"): own for key, own in value.items() if own is not None}
        return "{" + ", ".join(f"{key}: {_pattern(own, cells)}" for key, own in given.items()) + "}"
    known = np.isfinite(value).reshape(len(value), -1).all(axis=1)
    if value.dtype == bool:
        cells.append(np.where(value, "true", "false").tolist())
    elif not known.all():
        cells.append([repr(each) if ok else "null" for each, ok in zip(value.tolist(), known, strict=True)])
    elif value.ndim > 1:
        return f"[{', '.join(_pattern(column, cells) for column in value.T)}]"
    elif cells and np.all(value == value[0]):
        return repr(value[0].item())
    else:
        cells.append(value.tolist())
    return "%s"


def json_rows(columns: Mapping[str, Any]) -> str:
    """A JSON object for each row of these nested arrays, with null for NaN and without what is None.

    The rows fill in one pattern, which is three times as fast as building each as a dict.
    """
    cells: list[list[Any]] = []
    row = _pattern(columns, cells)
    return ", ".join([row % own for own in zip(*cells, strict=True)])


def write_text(path: PathLike, text: str, *, source: Path | None = None, overwrite: bool = True) -> None:
    with replacing(path, source=source, overwrite=overwrite) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")
