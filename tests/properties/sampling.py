"""Runs a property over random machines, and counts those that gave it something to compare.

`LINKSTAT_DEPTH=20 pytest tests/properties` tries 20 times as many, from every family.
"""

import os

from hypothesis import HealthCheck, Phase, given, note, settings
from hypothesis import strategies as st
from properties.machines import machine_of

DEPTH = int(os.environ.get("LINKSTAT_DEPTH", "1"))


def sample(families, quick=None, seeds=1):
    """Pairs of a family and a seed. A slow question names the few families that it gets in a `quick` run."""
    if DEPTH == 1 and quick:
        families = quick
    return [(family, seed) for seed in range(seeds * DEPTH) for family in families]


def assert_for_all(pairs, holds, least_share=0.7):
    """`holds` asserts the property of one machine, and returns whether that machine had a real answer."""
    real = {}

    # A fixed list is tried to its end. Free integers would change with the source, whose constants Hypothesis mixes in.
    @settings(
        max_examples=len(pairs),
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=[HealthCheck.too_slow],
    )
    @given(st.sampled_from(pairs))
    def run(pair):
        machine = machine_of(*pair)
        note(repr(machine))
        real[pair] = holds(machine)

    run()
    count = sum(map(bool, real.values()))
    print(f"{count} of {len(pairs)} machines had a real answer")
    assert count >= least_share * len(pairs), f"no real answer for {[pair for pair in pairs if not real.get(pair)]}"
