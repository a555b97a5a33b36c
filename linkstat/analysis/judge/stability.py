"""The check that a free motion comes back when it is disturbed."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from linkstat.analysis.judge.checks import Check, Kind, PoseCheck, Usage
from linkstat.model.frames import Frames
from linkstat.model.loads import Applied
from linkstat.numeric.forces.run import Poses, Run
from linkstat.numeric.poses.balance import NEUTRAL, Balance
from linkstat.plane import Value


def _stiffness(poses: Poses, only: str | None = None) -> np.ndarray:
    """Of the free motions, under all loads or under one. Inertia is left out, as it is past statics here."""

    def loads(frames: Frames) -> list[Applied]:
        return [load for load in poses.run.applied(frames, poses.factors) if only in (None, load.id)]

    balance = Balance(poses.run.assembly, poses.run.case, loads)
    matrix = np.nan_to_num(balance.stiffness(poses.frames, poses.stroke.shape))
    return (matrix + matrix.swapaxes(-1, -2)) / 2


def _noise(poses: Poses) -> Value:
    size = poses.run.linkage.size
    return NEUTRAL * np.fmax(poses.largest, sum(load.size(size) for load in poses.loads))


@dataclass(frozen=True, eq=False, kw_only=True)
class Stable(PoseCheck):
    """In each free motion, the loads that drive it further are set against those that bring it back."""

    limit_follows_loads: ClassVar[bool] = True
    terms = (("stiffness of the loads that upset it", "S"), ("stiffness of the loads that restore it", "R"))

    def usage(self, poses: Poses) -> Usage:
        stiffness, modes = np.linalg.eigh(_stiffness(poses))
        upsetting = np.zeros_like(stiffness)
        for key in dict.fromkeys(load.id for load in poses.run.applied(poses.frames, {})):
            own = np.einsum("pim,pij,pjm->pm", modes, _stiffness(poses, key), modes)
            upsetting += np.maximum(-own, 0)
        upsetting[upsetting <= _noise(poses)[:, None]] = 0
        restoring = np.maximum(upsetting + stiffness, 0)
        worst = np.arange(len(modes)), Usage(upsetting, restoring).utilisation.argmax(axis=1)
        return Usage(np.where(poses.singular, np.nan, upsetting[worst]), restoring[worst])

    def excess(self, poses: Poses) -> Value:
        least = np.linalg.eigvalsh(_stiffness(poses))[:, 0]
        return np.where(poses.singular, np.nan, -least - _noise(poses))


def stability_checks(run: Run) -> Iterator[Check]:
    """One for all free motions together, under the link that moves most in the weakest of them."""
    balance = Balance(run.assembly, run.case)
    if not balance.free:
        return
    poses = run.evaluate(np.zeros(1))
    with np.errstate(all="ignore"):
        stiffness, modes = np.linalg.eigh(_stiffness(poses)[0])
    neutral = "a free motion that no load moves, like a cart's on level ground, may stay where it is"
    yield Stable(
        table="links",
        part=balance.free[int(np.argmax(abs(modes[:, 0])))].target,
        by=Kind.STABLE,
        unit=run.linkage.units.force,
        assumes=(neutral,) if (abs(stiffness) <= _noise(poses)).any() else (),
        cure="hang the load below its pin, or hold that motion with a joint or a spring",
    )
