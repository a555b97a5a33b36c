from pathlib import Path

import pytest
from limits import loads, rods, spread

import linkstat


@pytest.mark.parametrize(
    ("data", "line", "words"),
    [
        (loads(101), "draw -o x.svg", "link 3 has 101 loads"),
        (loads(101), "report -o x.html", "link 3 has 101 loads"),
        (spread(1001), "draw -o x.dxf", "there are 1001 loads"),
        (rods(121), "report -o x.html", "there are 121 links"),
        (rods(121), "sweep --steps 2 -o x.gif", "there are 121 links"),
    ],
)
def test_a_drawing_that_nobody_could_read_is_refused(run, data, line, words):
    command, *options = line.split()
    done = run(command, data, *options)
    assert (done.code, words in done.err, Path(options[-1]).exists()) == (2, True, False)


def test_its_figures_are_still_given():
    assert linkstat.verify(linkstat.Mechanism(loads(101)))
