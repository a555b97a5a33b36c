"""`edit`: a local page on which a mechanism is drawn with the mouse."""

import webbrowser
from collections.abc import Mapping

from linkstat.files import PathLike, printing
from linkstat.units import Quantity


def edit(
    path: PathLike | None = None,
    *,
    port: int | str | None = None,
    browser: bool = True,
    parameters: Mapping[str, Quantity] | None = None,
) -> None:
    """Print the editor's address, and serve it to this machine alone until Ctrl+C.

    Args:
        path: a mechanism file, which need not exist yet, or a bundled name to start from; by default, an empty page.
        port: 0 for any that is free; by default, one that belongs to the file's folder.
        browser: open the page too.
        parameters: other values for these, as a change that is not yet saved.

    >>> linkstat.edit("lid.txt")
    Traceback (most recent call last):
    linkstat.errors.InputError: lid.txt: there is no such file or bundled mechanism; ...
    """
    from linkstat.web.editor.server import running
    from linkstat.web.editor.storage import Storage

    with running(Storage(path, parameters), port) as editor:
        with printing():
            print(editor.address, flush=True)
        if browser:
            webbrowser.open(editor.address)
        editor.wait()
