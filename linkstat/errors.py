"""Every error that linkstat raises on purpose."""


class LinkstatError(Exception):
    """The root of linkstat's errors.

    >>> issubclass(linkstat.InputError, linkstat.LinkstatError)
    True
    """


class InputError(LinkstatError, ValueError):
    """A bad file or call. `faults` holds each fault with its place, cause and cure.

    >>> linkstat.solve("hatch", case="wind")
    Traceback (most recent call last):
    linkstat.errors.InputError: there is no load case "wind"; ...
    """

    def __init__(self, *faults: str, source: str = "") -> None:
        self.faults = faults
        if len(faults) == 1:
            super().__init__(f"{source}: {faults[0]}" if source else faults[0])
        else:
            heading = f"{source or 'the input'} has {len(faults)} faults:"
            super().__init__("\n  ".join([heading, *faults]))


class NoAnswerError(LinkstatError):
    """The input is sound, but the question has no answer: a pose out of reach, a cam that cannot exist.

    >>> linkstat.solve("tipping-trailer", at={"P": 9000})
    Traceback (most recent call last):
    linkstat.errors.NoAnswerError: that pose cannot be reached: ...
    """


def own_failure(error: Exception) -> str:
    return f"linkstat itself failed ({error!r}); please report this with your file. LINKSTAT_DEBUG=1 shows where."
