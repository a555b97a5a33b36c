"""Lets an object show itself in Jupyter without importing the code that draws it."""

from pkgutil import resolve_name


class Pictured:
    def _repr_html_(self) -> str:
        # Named like an entry point, because the drawings depend on the results and not the other way round.
        return str(resolve_name("linkstat.output.notebook:html_of")(self))
