"""A design as files for CAD and ParaView."""

import math
import re
from collections.abc import Iterator
from pathlib import Path

import trimesh

from cranktrain import files
from cranktrain.analytic.balancing.plan import plan
from cranktrain.design.design import Design, train_of
from cranktrain.design.parts import Weight
from cranktrain.design.writing import attachments
from cranktrain.errors import CranktrainError
from cranktrain.geometry.cad import exact_process, step_parts
from cranktrain.geometry.cad import writing as cad
from cranktrain.geometry.solids import solid_of, solids_of
from cranktrain.model_builder.builder import build
from cranktrain.views import palette
from cranktrain.views.assembly.parts import parts_of

WEIGHT_SUFFIXES = (".stl", ".3mf", ".dxf", ".svg")
STEP_SUFFIXES = (".step", ".stp")
UNITS = """\
STEP, STL, 3MF, DXF and SVG are in millimetres. Each weight turns about z, points toward +x and is centred on z = 0.
The crank's STEP file has it at a crank angle of 0, with z along its axis, x up and the front toward -z.
The ParaView series is in metres, newtons and seconds. z is the crank axis and x points up.
glTF is in metres. z is the crank axis and y points up, as that format asks.
"""
_Y_UP = ((0, -1, 0, 0), (1, 0, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1))
"""A quarter turn about z, which takes our x to the y of glTF."""


def export_design(design: Design, path: Path, solver: str) -> tuple[list[Path], list[str]]:
    """The files written, and what whoever makes the parts must know."""
    design, notes = _finished(design)
    folder = path.is_dir() or not re.fullmatch(r"\.\d?[a-z]\w*", path.suffix, re.I)
    suffix = "" if folder else files.suffix_among(path, (*STEP_SUFFIXES, *WEIGHT_SUFFIXES, ".glb", ".gltf", ".pvd"))
    if folder:
        contents = {path / name: content for name, content in _cad_files(design, notes).items()}
    elif suffix in STEP_SUFFIXES:
        contents = _step_files(design, path, notes)
    elif suffix in WEIGHT_SUFFIXES:
        found = dict(_weight_files(design, (suffix,)))
        if not found:
            raise CranktrainError(_NOTHING_DRAWN)
        contents = {
            path if len(found) == 1 else path.with_name(f"{path.stem}-{name}"): data for name, data in found.items()
        }
    else:
        contents = {} if suffix == ".pvd" else {path: gltf(design, binary=suffix == ".glb")}

    inputs = {file.path.resolve() for file in attachments(design) if file.path}
    for target in contents:
        if target.resolve() in inputs:
            raise CranktrainError(f"{target} is an input of this design, and would be replaced. Export somewhere else.")
    series = path if suffix == ".pvd" else path / "motion.pvd" if folder and not design.sizing_only else None
    steps = [series, *series.with_name(f"{series.stem}-steps").glob("*.vtp")] if series else []
    for target in (*contents, *steps):
        files.check_replaceable(target)
    for target, content in contents.items():
        files.write(target, content)
    if series:
        from cranktrain.views.assembly.animation import animate
        from cranktrain.views.vtk.series import write_series

        write_series(animate(design, solver), series)
        return [*contents, series], notes
    return list(contents), notes


_NOTHING_DRAWN = "No weight has a section to export. Run `cranktrain optimise DESIGN -o sized.toml`, and export that."


def _finished(design: Design) -> tuple[Design, list[str]]:
    """`design` with its request carried out, and the notes on that."""
    if design.sizing_only:
        return design, []
    planned = plan(design)
    notes = [*planned.warnings, *planned.notes]
    if undrawn := [item.key for item in planned.train.weights() if not (item.weight.section or item.weight.mesh)]:
        notes.append(f"Not drawn, so without a solid: {', '.join(undrawn)}. `cranktrain optimise -o FILE` draws them.")
    return planned.design, notes


def cad_files(design: Design) -> dict[str, str | bytes]:
    """By name: each drawn weight in every format, and the assembly."""
    return _cad_files(*_finished(design))


def _cad_files(design: Design, notes: list[str]) -> dict[str, str | bytes]:
    """What is left out is added to `notes`."""
    found = dict(_weight_files(design, WEIGHT_SUFFIXES))
    if design.sizing_only and not found:
        raise CranktrainError(_NOTHING_DRAWN)
    if exact_process.is_installed():
        try:
            found |= _weight_steps(design, notes)
            if crank := _crank_step(design, notes):
                found["crank-assembly.step"] = crank
        except CranktrainError as error:
            notes.append(f"Not all STEP files are written. {error}")
    elif found or design.crank_sizes:
        notes.append(f"No STEP files are written, since they need an extra: {exact_process.INSTALL}")
    return (
        found
        | ({} if design.sizing_only else {"assembly.glb": gltf(design, binary=True)})
        | {
            "parts.csv": _parts_list(design),
            "units.txt": UNITS,
            "notes.txt": "".join(f"{note}\n" for note in notes) or "None.\n",
        }
    )


def _step_files(design: Design, path: Path, notes: list[str]) -> dict[Path, str | bytes]:
    """The crank at `path`, and each weight beside it. A lone weight with no crank takes `path` itself."""
    weights, crank = _weight_steps(design, notes, path.suffix), _crank_step(design, notes)
    if not weights and not crank:
        raise CranktrainError(f"{_NOTHING_DRAWN} For the crank itself, add [crank_sizes].")
    if len(weights) == 1 and not (crank and design.crank_sizes):
        return dict.fromkeys([path], *weights.values())
    beside: dict[Path, str | bytes] = {path.with_name(f"{path.stem}-{name}"): data for name, data in weights.items()}
    return {path: crank, **beside} if crank else beside


def _weight_steps(design: Design, notes: list[str], suffix: str = ".step") -> dict[str, bytes]:
    weights = list(_named_weights(design))
    if meshes := [key for _, key, weight in weights if weight.mesh]:
        notes.append(f"From a file of their own, so in no STEP file: {', '.join(meshes)}.")
    return {
        name + suffix: step_parts.weight_step(name, weight.section)
        for name, key, weight in weights
        if weight.section and solid_of(weight, key)
    }


def _crank_step(design: Design, notes: list[str]) -> bytes | None:
    found = None if design.sizing_only else step_parts.crank_step(train_of(design))
    notes += found[1] if found else ()
    return found[0] if found else None


def _named_weights(design: Design) -> Iterator[tuple[str, str, Weight]]:
    for index, weight in enumerate(design.counterweights, 1):
        yield f"counterweight-{index}", f"counterweights[{index}]", weight
    for number, shaft in enumerate(design.shafts, 1):
        for index, weight in enumerate(shaft.weights, 1):
            yield f"shaft-{number}-weight-{index}", f"shafts[{number}].weights[{index}]", weight


def _parts_list(design: Design) -> str:
    """What an outline does not say: where each weight goes, and what it is made of."""
    rows = ["file,key,position_mm,angle_deg,thickness_mm,density_kg_m3,mass_g,unbalance_g_mm"]
    for name, key, weight in _named_weights(design):
        if (solid := solid_of(weight, key)) and (part := weight.section or weight.mesh):
            place = (weight.position * 1e3, math.degrees(weight.angle))
            sizes = (solid.mesh.extents[2] * 1e3, part.density, solid.mass * 1e3, abs(solid.unbalance) * 1e6)
            rows.append(",".join([name, key, *(f"{value:.7g}" for value in (*place, *sizes))]))
    return "\n".join(rows) + "\n"


def _weight_files(design: Design, suffixes: tuple[str, ...]) -> Iterator[tuple[str, str | bytes]]:
    for name, key, weight in _named_weights(design):
        solid = solid_of(weight, key)
        for suffix in suffixes if solid else ():
            if solid and suffix in (".stl", ".3mf"):
                yield name + suffix, (cad.stl if suffix == ".stl" else cad.three_mf)(solid)
            elif weight.section:
                yield name + suffix, (cad.dxf if suffix == ".dxf" else cad.svg)(weight.section)


def gltf(design: Design, binary: bool) -> bytes:
    """The assembly at θ = 0 with y up, and a named node for each part."""
    train = plan(design).train
    solids, scene = solids_of(train), trimesh.Scene()
    for part in parts_of(train, solids, build(train, solids)):
        mesh = part.mesh.copy().apply_transform(_Y_UP)
        material = trimesh.visual.material.PBRMaterial(
            baseColorFactor=[*palette.rgb(part.colour), part.opacity],
            alphaMode="BLEND" if part.opacity < 1 else "OPAQUE",
            doubleSided=part.opacity < 1,
            metallicFactor=0.2,
            roughnessFactor=0.6,
        )
        mesh.visual = trimesh.visual.TextureVisuals(material=material)
        scene.add_geometry(mesh, node_name=part.name, geom_name=part.name)
    if binary:
        return bytes(trimesh.exchange.gltf.export_glb(scene))
    return bytes(trimesh.exchange.gltf.export_gltf(scene, merge_buffers=True, embed_buffers=True)["model.gltf"])
