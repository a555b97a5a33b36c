"""What the forces are called on a plate and in a sentence."""

import re
from collections.abc import Collection, Mapping

from linkstat.model.coupling import Drives
from linkstat.model.joints import Joint
from linkstat.model.loads import Applied
from linkstat.words import lowered, symbol


class Notation:
    def __init__(self, joints: Mapping[str, Joint], loads: Collection[str], drives: Drives) -> None:
        self._joints, self._drives, self._taken = joints, drives, {*joints, *loads}

    def symbol(self, joint: str, on: str | None = None) -> str:
        """Hain's name for a joint's force on one of its links (default: the target): G₂₃ acts on 3, G₃₂ on 2."""
        source, target = self._joints[joint].source, self._joints[joint].target
        written = f"F{joint}" if joint.isdecimal() and f"F{joint}" not in self._taken else joint
        if on != source:
            return symbol(written)
        for gap in ("", "/"):
            swapped = f"{joint[0]}{target}{gap}{source}"
            if joint[1:] == f"{source}{gap}{target}" and joint[0] in "GC" and swapped not in self._taken:
                return symbol(swapped)
        # On a bar, a minus sign would be read as compression.
        return symbol(written) if self._joints[joint].type in ("rod", "cable") else f"−{symbol(written)}"

    def whole_symbol(self, joint: str, on: str | None = None) -> str:
        """A driven slider's own name is that of its effort. Its guide adds P⊥, and the two together are ΣP."""
        name = self.symbol(joint, on)
        if joint not in self._drives.sliders:
            return name
        return f"−Σ{name[1:]}" if name.startswith("−") else f"Σ{name}"

    def moment_symbol(self, joint: str, on: str | None = None) -> str:
        """The torque of a driven pin, or the moment of a fixed end: M₁₂ beside the force G₁₂."""
        force = self.symbol(joint, on)
        if self._joints[joint].type == "load":
            return force
        if re.fullmatch(r"[GC][0-9/]+", joint) and f"M{joint[1:]}" not in self._taken:
            return re.sub("[GC]", "M", force)
        return f"{'−' * force.startswith('−')}{'T' if joint == 'M' else 'M'}({force.removeprefix('−')})"

    def effort_symbol(self, drive: str) -> str:
        return self.moment_symbol(drive) if self._drives.turns(drive) else self.symbol(drive)

    def strand_symbol(self, joint: str, index: int) -> str:
        """A rope's strands are numbered from the source's end, if it has several."""
        name = self.symbol(joint)
        if not getattr(self._joints[joint], "over", None):
            return name
        return name + (f"({index + 1})" if name[-1].isdigit() else lowered(str(index + 1)))


def load_symbol(load: Applied) -> str:
    """m₂g is the weight of link 2, and m(piston)g that of a link with a name."""
    if load.kind not in ("weight", "inertia"):
        return symbol(load.id)
    return f"m{lowered(load.link) if load.link.isdecimal() else f'({load.link})'}{load.id[-1]}"
