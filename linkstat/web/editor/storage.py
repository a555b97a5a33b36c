"""The files that the editor may read and write: those that it has opened, and new ones beside them."""

import hashlib
import json
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from linkstat.errors import InputError
from linkstat.files import PathLike, replacing
from linkstat.library import bundled, load, locate
from linkstat.reading import text
from linkstat.reading.tidying import Tidier, key_of, plain
from linkstat.units import Quantity, choice

EMPTY = {
    "format": 1,
    "units": {"length": "mm", "force": "N"},
    "points": {},
    "links": [{"id": "1", "ground": True}],
    "joints": [],
    "loads": [],
}
_NEW_NAME = re.compile(r'[^\x00-\x1f\ud800-\udfff/\\:*?"<>|.][^\x00-\x1f\ud800-\udfff/\\:*?"<>|]{0,100}\.json', re.I)


def _tidy(data: Any, source: Path) -> dict[str, Any]:
    """Only a file of which nothing would be lost is opened. Its other faults can be mended on the page."""
    tidier = Tidier()
    tidy = tidier.document(plain(data)) if isinstance(data, dict) else {}
    if tidier.faults or tidier.warnings or not _is_editable(tidy):
        load(source)
        raise InputError(*tidier.warnings or ["its text holds a broken letter; remove that"], source=str(source))
    return tidy


def _is_editable(data: Any) -> bool:
    if not isinstance(data, dict) or not all(isinstance(data.get(key, {}), dict) for key in ("units", "parameters")):
        return False
    lists = [data.get("links"), data.get("joints"), data.get("loads", [])]
    try:
        json.dumps(data, ensure_ascii=False, allow_nan=False).encode()
    except ValueError:
        return False
    return isinstance(data.get("points"), dict) and all(
        isinstance(items, list) and all(isinstance(item, dict) for item in items) for items in lists
    )


def editable(data: Any) -> dict[str, Any]:
    """What the page has sent, if it has the shape of a mechanism."""
    if not _is_editable(data := plain(data)):
        raise InputError('this is no mechanism; it needs "points", "links" and "joints"')
    tidier = Tidier()
    tidier.document(data)
    if tidier.faults:
        raise InputError(*tidier.faults)
    return dict(data)


def _as_written(written: Any, tidy: Any, edited: Any) -> Any:
    """The edited data, in the file's own spelling and order wherever it is unchanged."""
    if edited == tidy:
        return written
    if all(isinstance(each, dict) for each in (written, tidy, edited)):
        spelt = {key if key in tidy else key_of(key): key for key in written}
        if spelt.keys() == tidy.keys():
            kept = {
                spelt[key]: _as_written(written[spelt[key]], tidy[key], edited[key]) for key in spelt if key in edited
            }
            return kept | {key: value for key, value in edited.items() if key not in spelt}
    if all(isinstance(each, list) and all(isinstance(item, dict) for item in each) for each in (written, tidy, edited)):
        before = {str(item.get("id")): (own, item) for own, item in zip(written, tidy, strict=True) if "id" in item}
        return [_as_written(*before[key], item) if (key := str(item.get("id"))) in before else item for item in edited]
    return edited


def _version(content: bytes | None) -> str | None:
    return None if content is None else hashlib.sha256(content).hexdigest()


def _content(path: Path | None) -> bytes | None:
    return text.bytes_of(path) if path and os.path.lexists(path) else None


def _text_of(data: dict[str, Any], model: Path | None) -> bytes:
    """In the spelling of the `model`, if that can still be read."""
    merged = data
    with suppress(InputError):
        if model and (old := _content(model)) is not None:
            written = text.data_in(old, model)
            tidy = _tidy(written, model)
            if data == tidy:
                return old
            merged = _as_written(written, tidy, data)
    return (text.pretty(merged if Tidier().document(merged) == data else data) + "\n").encode()


def _write(path: Path, content: bytes, *, overwrite: bool) -> None:
    with replacing(path, overwrite=overwrite) as scratch:
        scratch.write_bytes(content)


def example(name: object) -> dict[str, Any]:
    path = bundled()[choice("example", str(name), bundled())]
    return _tidy(text.read(path), path)


class Storage:
    """`path` is the file that the command named, if any. Each tab names the file that it works on."""

    def __init__(self, given: PathLike | None, parameters: Mapping[str, Quantity] | None = None) -> None:
        is_new = given is not None and str(given).lower().endswith(".json") and not os.path.lexists(given)
        source = None if given is None else Path(given) if is_new else locate(given)
        self._example = source if source and not is_new and source != Path(str(given)) else None
        self.path = source.absolute() if source and not self._example else None
        self.folder = self.path.parent if self.path else Path.cwd()
        if not self.folder.is_dir():
            raise InputError(f"{given}: there is no folder {self.folder}; make it first")
        if parameters and (source is None or is_new):
            raise InputError("--set: a new mechanism has no parameters; name a file that has, or leave this out")
        changed = load(source).with_parameters(**parameters).to_dict() if source and parameters else {}
        self._parameters = changed.get("parameters")
        self._own = {self.path.name: self.path} if self.path else {}
        # A new file takes its spelling from the one that was last opened or saved.
        self._model = self.path or self._example
        self.opened()

    def _own_file(self, name: object) -> Path | None:
        return self.path if name is None else self._own.get(str(name))

    def version(self, name: object = None) -> str | None:
        return _version(_content(self._own_file(name)))

    def opened(self) -> dict[str, Any]:
        """What the command asked for. `key` tells the browser whose unsaved work it holds."""
        source = self.path or self._example
        content = _content(source)
        data = _tidy(text.data_in(content, source), source) if source and content is not None else EMPTY
        return {
            "data": data,
            "parameters": self._parameters,
            "version": _version(content) if self.path else None,
            "name": self.path and self.path.name,
            "key": str(source or self.folder),
        }

    def names(self) -> list[str]:
        """The files that can be offered. A symbolic link could lead out of the folder."""
        try:
            with os.scandir(self.folder) as entries:
                files = [entry.name for entry in entries if entry.is_file(follow_symlinks=False)]
        except OSError as error:
            raise InputError(f"{self.folder} cannot be listed ({error.strerror}); check its permissions") from None
        offered = {name for name in files if name.lower().endswith(".json") and not name.startswith(".")}
        return sorted(offered | {name for name, path in self._own.items() if os.path.lexists(path)}, key=str.casefold)

    def open(self, name: object) -> dict[str, Any]:
        """Only a file that has been read as a mechanism may be replaced later."""
        if not isinstance(name, str) or (name not in self._own and name not in self.names()):
            raise InputError(f"{name}: there is no such file in the editor's folder; choose one from the list")
        path = self.folder / name
        content = text.bytes_of(path)
        data = _tidy(text.data_in(content, path), path)
        self._own[name] = self._model = path
        return {"data": data, "version": _version(content), "name": name, "key": str(path)}

    def _back_up(self, path: Path, content: bytes) -> str:
        names = (path.with_name(f"{path.stem}.backup{f'-{number}' if number > 1 else ''}.json") for number in count(1))
        _write(backup := next(name for name in names if not os.path.lexists(name)), content, overwrite=False)
        return backup.name

    def _new_file(self, name: object) -> Path:
        if not isinstance(name, str) or not _NEW_NAME.fullmatch(name):
            raise InputError('the name must end in .json, and name no folder; write one like "hatch.json"')
        if os.path.lexists(self.folder / name):
            raise InputError(
                f"{name} exists already, and the editor replaces only the file that is open; choose another name"
            )
        return self.folder / name

    def save(self, data: Any, name: object, version: object, *, anyway: bool, new: bool = False) -> dict[str, Any]:
        """`version` is that of the file from which the page started. Another is replaced only `anyway`.

        A `new` file replaces none, not even one that the editor has opened before.
        """
        data = editable(data)
        own = None if new else self._own_file(name)
        target = own or self._new_file(name)
        old, backup = _content(own), None
        changed = old is not None and _version(old) != version
        if changed and not anyway:
            return {"changed": True}
        content = _text_of(data, own or self._model)
        if len(content) > text.MOST_BYTES:
            raise InputError(f"the file would be past the limit of {text.MOST_BYTES // 10**6} MB; split the mechanism")
        if content != old:
            if old is not None and (changed or text.has_comments(old, target)):
                backup = self._back_up(target, old)
            try:
                _write(target, content, overwrite=old is not None)
            except InputError:
                if backup and _content(target) == old:  # or each refused save would leave one more
                    target.with_name(backup).unlink()
                raise
        self._own[target.name] = self._model = target
        return {"version": _version(content), "name": target.name, "key": str(target), "backup": backup}
