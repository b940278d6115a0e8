"""CSV for spreadsheets, in the units of the JSON."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from cranktrain import files
from cranktrain.loads import Channel, Loads, channels
from cranktrain.views.load_tables import side_name


def write_columns(path: files.PathLike, columns: Mapping[str, Iterable[Any]]) -> None:
    with files.replacing(path) as draft, draft.open("w", encoding="utf-8", errors="replace", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(columns)
        writer.writerows(map(_inert, row) for row in zip(*columns.values(), strict=True))


def write_rows(path: files.PathLike, rows: Sequence[Mapping[str, Any]]) -> None:
    keys = dict.fromkeys(key for row in rows for key in row)
    write_columns(path, {key: [row.get(key) for row in rows] for key in keys})


def write_curves(path: files.PathLike, sides: Sequence[Loads]) -> None:
    """A row for each degree. Columns begin with "analytic", "simulated", or a second solver's name."""
    columns: dict[str, Iterable[Any]] = {"angle_deg": np.degrees(sides[0].angle).round(9).tolist()}
    for index, loads in enumerate(sides):
        side = "simulated" if index == 1 else side_name(loads)
        mounts = [Channel(f"mount {number}", mount.force) for number, mount in enumerate(loads.mounts, 1)]
        for channel in (*channels(loads), *mounts):
            name, unit = channel.name.replace(" ", "_"), "Nm" if channel.is_moment else "N"
            curves = channel.values.reshape(len(channel.values), -1).T.tolist()
            for axis, curve in zip(("_Fx", "_Fy", "_Fz") if len(curves) > 1 else ("",), curves, strict=False):
                columns[f"{side}_{name}{axis}_{unit}"] = curve
    if sides[0].gas_estimated:
        columns["gas_estimated"] = [1] * len(sides[0].angle)
    write_columns(path, columns)


def _inert(cell: Any) -> Any:
    """Text that a spreadsheet would take for a formula gets the mark that keeps it text."""
    cell = " ".join(cell) if isinstance(cell, tuple) else cell
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell
