"""Starting a job, and taking its result into the design, so that what is shown is what is validated and exported."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import Any

from cranktrain.design.design import Design
from cranktrain.design.display import METRIC, showing
from cranktrain.design.reading import parse_toml
from cranktrain.errors import CranktrainError
from cranktrain.views.first_design import first_design
from cranktrain.workbench import adoption
from cranktrain.workbench.editing import drop_presets_name
from cranktrain.workbench.jobs import JOBS, Request
from cranktrain.workbench.opening import open_text
from cranktrain.workbench.session import PARTS, Session


def run(session: Session, job: str, options: Mapping[str, Any], takes: bool = True) -> None:
    """With `takes`, the design gets the lightest sections, or the crank that is dropped on an untouched preset."""
    if job not in JOBS or not all(name in JOBS[job].options and type(entry) is str for name, entry in options.items()):
        raise CranktrainError("The workbench does not know that job. Reload the page.")
    declared, document = JOBS[job].options, session.document
    subject: Any
    if job == "look":
        options, mark = session.as_designed(options), session.look_mark(options)
        if mark is None:
            raise CranktrainError("Drop a CAD file on this page first.")
        subject = document.uploads[options["file"]]
    else:
        subject, mark = document.sound().design, session.mark()
    compares = any(option.source.startswith("design") for option in declared.values())
    request = Request(subject, options, session.presets | session.kept if compares else {}, declared)
    then = {"optimise": _take_lightest, "look": _take_first_crank}.get(job) if takes else None
    session.runs.start(job, request, document.units, mark or "", then and partial(then, session))


async def _take_lightest(session: Session) -> None:
    done = session.runs.done["optimise"]
    if session.mark() in done.holds and done.result.sized:
        _take_sections(session, {index: front["lightest"] for index, front in enumerate(done.payload["fronts"])})


def take_section(session: Session, weight: int, point: int) -> None:
    session.document.sound()
    weights = session.current("optimise")[0].result.weights
    if not (0 <= weight < len(weights) and 0 <= point < len(weights[weight].front)):
        raise CranktrainError("That point is not on the front.")
    _take_sections(session, {weight: point})


def _take_sections(session: Session, points: dict[int, int]) -> None:
    document, (done, mark) = session.document, session.current("optimise")
    balanced, weights = document.sound().balanced, done.result.weights
    # Those without a drawing come first, since a measured torsional frequency holds with their new sections.
    in_turn = sorted(points.items(), key=lambda each: bool(balanced.value_at(f"{weights[each[0]].keys[0]}.section")))
    with document.step("the choice of sections"), showing(document.units):
        for weight, point in in_turn:
            document.force(adoption.of_section(document.sound(), done.result, weight, point))
        document.sound()
    done.holds[session.mark() or ""] = done.holds[mark] | points


def take_corrections(session: Session) -> None:
    document, (done, mark) = session.document, session.current("correct")
    if done.result.corrections and not done.holds[mark]:
        with document.step("adding the corrections"), showing(document.units):
            document.force(adoption.of_corrections(document.sound(), done.result))
            document.sound()
        done.holds[session.mark() or ""] = {index: index for index in range(len(done.result.corrections))}


def take_crank(session: Session, row: int, order: str) -> None:
    """Give the design that row's throws, firing in that order."""
    rows = session.current("cranks")[0].result.rows
    if not 0 <= row < len(rows):
        raise CranktrainError("That crank is not in the list.")
    with session.document.step("the choice of a crank"):
        _become(session, rows[row].with_order(order))
        if not rows[row].is_own:
            drop_presets_name(session)


def take_order(session: Session, index: int) -> None:
    ranked = session.current("orders")[0].result.firing_orders
    if not 0 <= index < len(ranked):
        raise CranktrainError("That order is not in the list.")
    with session.document.step("the choice of a firing order"):
        _become(session, ranked[index].design)


def take_damper(session: Session) -> None:
    done, _ = session.current("damper")
    with session.document.step("fitting the damper"):
        _become(session, done.result.design)
    done.holds[session.mark() or ""] = {0: 0}


def take_worst(session: Session) -> None:
    with session.document.step("opening the worst sample"):
        _become(session, session.current("tolerance")[0].result.worst.design)


def _become(session: Session, design: Design) -> None:
    document = session.document
    with showing(document.units):
        document.force(adoption.of_design(document.sound(), design))
        document.sound()


async def _take_first_crank(session: Session) -> None:
    document, done = session.document, session.runs.done["look"]
    is_stock = document.text in session.stock and not document.drafts
    if is_stock and len(done.result.of_kind("crank")) == 1 and session.look_mark(done.options) in done.holds:
        take_drawing(session, "design")
        await session.settle()


def take_drawing(session: Session, role: str) -> None:
    """Take the CAD file that is shown as a new "design", as the "crank", "rod" or "piston", or as that weight."""
    document, (done, _) = session.document, session.current("look")
    found, name, units = done.result, done.options["file"], document.units
    with document.step(f"using {name}"):
        if role not in ("design", *PARTS):
            mesh = {"file": name, "density": done.options.get("density") or "steel"}
            with showing(units):
                document.force(
                    adoption.of_mesh(document.sound(), role, mesh | {"unit": found.unit} if found.unit else mesh)
                )
            return
        if not any(map(found.of_kind, PARTS if role == "design" else [role])):
            raise CranktrainError(f"{name} holds no such part.")
        with showing(METRIC):
            text = first_design(found, Path("design.toml"))
        if role == "design":
            open_text(session, text, PureWindowsPath(name).stem, units)
        else:
            typed = parse_toml(document.text).get(role)
            typed = typed if isinstance(typed, dict) else {}
            document.force(adoption.of_part(role, parse_toml(text)[role], typed, found.of_kind(role)[0].drawing))
    if role in ("design", "crank") and found.crank:  # The design reads it as it was looked at.
        done.holds[session.look_mark(done.options) or ""] = {}
