"""A part as CAD drew it: read, checked and brought into a weight's frame."""

import math
from functools import lru_cache

from trimesh import Trimesh

from cranktrain.design import units
from cranktrain.design.attachment import Attachment
from cranktrain.design.parts import Mesh
from cranktrain.errors import DesignError
from cranktrain.geometry.cad import three_mf
from cranktrain.geometry.cad.bodies import one_solid
from cranktrain.geometry.cad.mesh_files import read_mesh
from cranktrain.geometry.cad.mesh_limits import Unusable
from cranktrain.geometry.cad.shells import shells_of

_USUAL_UNITS = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254}


def drawn_mesh(drawn: Mesh, intended: float, key: str) -> Trimesh:
    """The closed solid in metres, with its normals outward and the middle of its thickness at z = 0."""
    solid, stated = _opened(drawn, key)
    unit = drawn.unit or stated or ""
    metres = _metres(unit)
    if not metres:
        raise DesignError(
            f"{key}.unit",
            f'is missing, and {drawn.file.name} states "{unit[:40]}", which is no unit of length. '
            'Add it, like unit = "mm".',
        )
    _check_unit(solid, drawn, unit, intended, key)
    return Trimesh((solid.vertices - [0, 0, solid.bounds[:, 2].mean()]) * metres, solid.faces.copy(), process=False)


def unit_note(drawn: Mesh, key: str) -> str | None:
    """A note if the typed unit is not the one that the file states."""
    stated = _opened(drawn, key)[1] if drawn.unit and drawn.format == "3mf" else None
    if not drawn.unit or not stated or not _metres(stated) or math.isclose(_metres(drawn.unit), _metres(stated)):
        return None
    return (
        f'{key}.unit is "{drawn.unit}", but {drawn.file.name} says that it is in "{stated}". '
        f'It is read in "{drawn.unit}". Remove unit to use the file\'s own.'
    )


def _opened(drawn: Mesh, key: str) -> tuple[Trimesh, str | None]:
    try:
        return _closed_solid(drawn.file, drawn.format)
    except Unusable as fault:
        raise DesignError(f"{key}.file", f"{drawn.file.name} {fault}") from None


@lru_cache(maxsize=8)
def _closed_solid(file: Attachment, kind: str) -> tuple[Trimesh, str | None]:
    """The solid in the file's coordinates, and the unit that the file states."""
    raw, stated = read_mesh(file.data, kind)
    return one_solid(shells_of(raw)), stated and three_mf.UNITS.get(stated, stated)


def _metres(unit: str) -> float:
    """Zero for what is no unit of length."""
    return (units.conversion(unit, units.LENGTH) or 0) * units.LENGTH.factor


def _check_unit(mesh: Trimesh, drawn: Mesh, used: str, intended: float, key: str) -> None:
    # A wrong unit changes the unbalance by the fourth power of its ratio: at least 41 times.
    moment = drawn.density * mesh.volume * math.hypot(*mesh.center_mass[:2])
    size, metres = float(mesh.extents.max()), _metres(used)

    def fits(unit: float) -> bool:
        return 1 / 3 < moment * unit**4 / intended < 3 if intended else False

    better = [name for name, unit in _USUAL_UNITS.items() if fits(unit) and 2e-3 < size * unit < 5]
    if not fits(metres) and (better or not 2e-3 < size * metres < 5):
        mend = f'In "{better[0]}" it has about the intended unbalance: set that unit.' if better else "Check the unit."
        source = f'is "{used}"' if drawn.unit else f'is left to the file, and that says "{used}"'
        raise DesignError(
            f"{key}.unit", f"{source}, which makes {drawn.file.name} {size * metres * 1e3:.4g} mm across. {mend}"
        )
