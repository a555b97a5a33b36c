import json
from typing import NamedTuple

import pytest

from linkstat.cli.main import main


class Done(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder. A dict among the arguments is saved as a file first."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LINKSTAT_DEBUG", "1")

    def call(*arguments):
        names = [f"given{index}.json" if isinstance(each, dict) else str(each) for index, each in enumerate(arguments)]
        for name, each in zip(names, arguments, strict=True):
            if isinstance(each, dict):
                (tmp_path / name).write_text(json.dumps(each))
        return Done(main(names), *capsys.readouterr())

    return call
