"""A sweep as CSV: one row for each pose, and an empty cell where a value is unknown."""

import csv
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from linkstat.analysis.sweep.series import Series
from linkstat.output.tables import found_columns, ratio_columns, spring_columns
from linkstat.words import shown

# What Excel and LibreOffice can open.
_MOST_ROWS, _MOST_COLUMNS = 1_048_576, 16_384
_UNKNOWN = re.compile("-?(?:nan|inf)")


def _columns(sweep: Series) -> dict[str, np.ndarray]:
    """Every heading starts with a word of ours, so that a spreadsheet takes no name for a formula."""
    linkage, units = sweep.linkage, sweep.linkage.units
    effort_unit = linkage.drives.effort_unit(sweep.drive)
    columns = {f"stroke ({linkage.drives.stroke_unit(sweep.drive)})": sweep.stroke, "singular": sweep.singular}
    columns |= found_columns(sweep)
    columns |= {f"combined effort ({effort_unit})": shown(sweep.effort, effort_unit), "advantage": sweep.advantage}
    if rough := sweep.friction:
        columns |= {
            f"forward effort ({effort_unit})": shown(rough.forward, effort_unit),
            f"backward effort ({effort_unit})": shown(rough.backward, effort_unit),
        }
        columns |= {"efficiency": rough.efficiency, "self-locking": rough.self_locking, "jammed": rough.jammed}
    for key, drive in sweep.drives.items():
        unit = linkage.drives.effort_unit(key)
        columns[f"effort {key} ({unit})"] = shown(drive.effort, unit)
        if drive.length is not None:
            columns[f"length {key} ({units.length})"] = drive.length
    for key, joint in sweep.joints.items():
        columns |= {
            f"force {key} ({units.force})": joint.magnitude,
            f"moment {key} ({units.moment})": shown(joint.moment, units.moment),
        }
        columns |= {f"f{axis} {key} ({units.force})": values for axis, values in zip("xy", joint.force.T, strict=True)}
    for prefix, per, points in (
        ("", "", sweep.paths),
        ("v", "/s", sweep.velocities),
        ("a", "/s²", sweep.accelerations),
    ):
        for name, path in (points or {}).items():
            columns |= {
                f"{prefix}{axis} {name} ({units.length}{per})": values
                for axis, values in zip("xy", path.T, strict=True)
            }
    columns |= {
        f"tension {key} ({units.force})": each
        for key, joint in sweep.joints.items()
        if (each := joint.tension) is not None
    }
    columns |= {f"turn {key} (°)": sweep.links[key].turn for key in linkage.moving}
    if sweep.run.moves:
        columns |= {f"omega {key} (rad/s)": sweep.links[key].omega for key in linkage.moving}
        columns |= {f"alpha {key} (rad/s²)": sweep.links[key].alpha for key in linkage.moving}
    return columns | spring_columns(sweep, "of spring ") | ratio_columns(sweep)


def save_csv(sweep: Series, path: Path, decimal_comma: bool, progress: Callable[[int, int], object]) -> tuple[str, ...]:
    """Returns any warnings."""
    names = list(_columns(sweep.thinned(1)))
    between = ";" if decimal_comma else ","
    done = 0
    row = between.join(["%.12g"] * len(names)) + "\r\n"
    # The byte-order mark tells Excel that this is UTF-8. In some locales a semicolon would start a new cell.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, delimiter=between, quoting=csv.QUOTE_ALL if decimal_comma else csv.QUOTE_MINIMAL)
        writer.writerow(name.replace(";", ",") for name in names)
        for part in sweep.parts():
            block = np.column_stack(list(_columns(part).values())) + 0.0  # the sum turns -0 into 0
            text = (row * len(block)) % tuple(block.ravel().tolist())
            text = text if np.isfinite(block).all() else _UNKNOWN.sub("", text)
            file.write(text.replace(".", ",") if decimal_comma else text)
            done += len(block)
            progress(done, len(sweep.stroke))
    if done < _MOST_ROWS and len(names) <= _MOST_COLUMNS:
        return ()
    size = f"the table has {done + 1:,} rows and {len(names):,} columns"
    too_large = f"{size}, but a spreadsheet shows only {_MOST_ROWS:,} and {_MOST_COLUMNS:,}"
    return (too_large,)
