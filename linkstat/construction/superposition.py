"""`superposition`: one load at a time, then the sum."""

from collections.abc import Sequence

from linkstat.construction import cuts
from linkstat.construction.direct import apply_direct_rules
from linkstat.construction.forces import Force, moment_about, total
from linkstat.construction.work import Work
from linkstat.steps import Arrow, Step, head_to_tail
from linkstat.words import listed

# A closing error below this part of the largest force is rounding.
_CLOSES = 1e-10


def summed(parts: Sequence[Force], marks: Sequence[str]) -> tuple[Force, list[Arrow]]:
    """The sum of one force's parts, and its triangle."""
    whole = parts[0]._replace(vector=total(parts), moment=moment_about(parts, parts[0].at))
    arrows = [part._replace(label=part.label + mark).arrow() for part, mark in zip(parts, marks, strict=True)]
    return whole, [*head_to_tail(arrows), whole.arrow("found")]


def superpose(work: Work, bodies: Sequence[str]) -> bool:
    network = work.network
    loaded = [body for body in bodies if work.known[body]]
    turns = [[body] for body in loaded if body not in network.spinning]
    if len(turns) > 2:
        return False
    turns += filter(None, [[body for body in loaded if body in network.spinning]])
    if len(turns) < 2:
        return False
    names, parts = work.names.copy(), []
    for turn in turns:
        part = work.part(bodies, turn, names)
        apply_direct_rules(part)
        if part.open or max(map(abs, part.closing_errors())) > _CLOSES * part.largest_force():
            return False
        parts.append(part)
    work.names.counts = names.counts
    unknowns, marks = list(parts[0].found), ["′", "″", "‴"][: len(parts)]
    for turn, part, mark in zip(turns, parts, marks, strict=True):
        for step in part.steps:
            step.mark([label for unknown in unknowns for label in unknown.labels], mark)
            step.text, step.finds = f"With the loads on {network.describe(turn)} alone: {step.text}", []
        work.record(part.steps, bodies)
    sums = {unknown: summed([part.found[unknown] for part in parts], marks) for unknown in unknowns}
    shown = next((unknown for unknown in unknowns if {unknown.source, unknown.target} <= set(bodies)), unknowns[0])
    text = (
        f"The loads on {listed(network.describe(turn) for turn in turns)} act at once, so each of "
        f"{listed(unknown.labels[1] for unknown in unknowns)} is the sum of its parts, marked {listed(marks)}."
    )
    work.record(
        [Step("superposition", text, lines=sums[shown][0].drawn(), arrows=sums[shown][1], partial=True)],
        bodies,
        unknowns,
    )
    for unknown, (force, _) in sums.items():
        work.settle(unknown, force, unknown.target)
    return True


def apply_rules_and_pairs(work: Work) -> None:
    """The direct rules, and superposition wherever two loaded bodies are hinged together."""
    apply_direct_rules(work)
    while work.open and any(superpose(work, pair) for pair in cuts.hinged_pairs(work, list(work.known))):
        apply_direct_rules(work)
