"""The sheet of a telescopic ram."""

from collections.abc import Sequence

import numpy as np

from linkstat.analysis.judge.checks import Kind
from linkstat.analysis.judge.findings import Finding, worst_of
from linkstat.analysis.judge.stage_checks import PushesOnly, StagePressure
from linkstat.analysis.judge.wording import situation_in_words
from linkstat.analysis.size.cylinder import LEFT_OUT, CylinderSizing
from linkstat.analysis.size.drive import findings_on
from linkstat.analysis.size.sheet_checks import write_finding
from linkstat.elements.cylinder import Telescope
from linkstat.numeric.forces.run import Poses
from linkstat.plane import Value


class TelescopeSizing(CylinderSizing):
    @property
    def is_rated(self) -> bool:
        return bool(self.keys.pressure)

    def _stages(self, telescope: Telescope) -> None:
        for index, piston in enumerate(telescope.pistons):
            name, label = f"stage_{index + 1}", f"stage {index + 1}"
            self.out.row(f"{name}_bore", f"{label}, bore", piston.bore, "mm")
            if telescope.pulls:
                self.out.row(f"{name}_rod", "  rod", piston.rod, "mm")
            if telescope.ends:
                self.out.row(f"{name}_travel", "  travel", telescope.travels[index] * self.millimetres, "mm")

    def write(self, findings: Sequence[Finding]) -> None:
        out, found = self.out, findings_on(self.drive, Kind.PRESSURE, findings)
        ways = {each.check: each for each in found if isinstance(each.check, StagePressure)}

        def pressure(*batches: Poses) -> Value:
            return np.max([check.usage(poses).value for check in ways for poses in batches], axis=0).clip(min=0)

        self.efforts(self.greatest(pressure))
        self.supply()
        self._stages(next(iter(ways)).telescope)
        for check, finding in ways.items():
            way = "push" if check.sense > 0 else "pull"
            out.row(f"{way}_pressure", f"pressure to {way}", finding.value, "bar")
            if finding.value:
                out.row(f"{way}_pressure_at", "  with", situation_in_words(self.situations, finding.situation))
        worst = worst_of(ways.values())
        write_finding(out, self.situations, "pressure needed", worst)
        self.assumes(worst)
        for finding in found:
            if isinstance(finding.check, PushesOnly):
                write_finding(out, self.situations, "the ram need not pull", finding)
        self.buckling(self.drive, findings)
        out.note(LEFT_OUT)
        self.table(("pressure", "pressure", pressure, "bar"))
