"""`sheave`: a rope has one tension, so its pulls on a link add up to a resultant whose line is known."""

from collections.abc import Mapping, Sequence

import numpy as np

from linkstat.construction.forces import Force, line_of_sum, total
from linkstat.construction.kennedy import Tie
from linkstat.construction.network import Network, Unknown
from linkstat.model.ropes import Rope
from linkstat.steps import Step, StepLine, head_to_tail
from linkstat.words import figure, listed, symbol


def rope_tie(members: Sequence[Unknown], own: Mapping[str, str], base: str, rate: float | None = None) -> Tie:
    """Bodies that are not among the `own` count as the base."""
    first = members[0]
    source, target = (own.get(body, base) for body in (first.source, first.target))
    if len(members) == 1:
        return Tie(source, target, first.lines[0].triple, first.id, rate and rate / first.share)
    lines = ((own.get(each.target, base), each.share * np.array(each.lines[0].triple)) for each in members)
    return Tie(
        source,
        target,
        line=first.lines[0].triple,
        name=first.id,
        rate=rate,
        spread=tuple((body, tuple(line)) for body, line in lines),
    )


def sheave_steps(network: Network, rope: Rope, value: float) -> list[Step]:
    """For each moving link that the rope pulls twice or more. The lines come first, and the tension sets the scale."""
    steps = []
    for link, pulls in network.pulls(rope).items():
        if link == network.ground or len(pulls) < 2 or not (found := line_of_sum(pulls)):
            continue
        (line, share), label = found, f"Σ{symbol(rope.joint)}"
        forces = [pull._replace(vector=value * pull.vector) for pull in pulls]
        moment = value * share if line.is_couple else 0.0
        whole = Force(rope.joint, label, line.through, total(forces), moment)
        what = "a couple" if line.is_couple else f"{figure(share)} times the tension, on a known line"
        text = (
            f"A rope has one tension, so on link {link} its pulls {listed(pull.label for pull in pulls)} add up to "
            f"{label}: {what}."
        )
        lines = [StepLine(pull.label, pull.at, pull.vector, force=pull.id) for pull in pulls]
        lines += [] if line.is_couple else [StepLine(label, *line, force=rope.joint)]
        arrows = [*head_to_tail(force.arrow() for force in forces), whole.arrow("auxiliary")]
        steps.append(Step("sheave", text, [link], lines=lines, arrows=arrows))
    return steps
