"""One user's work. It lives in the server, so that a reload keeps it."""

import asyncio
import io
import multiprocessing
import signal
import zipfile
from collections.abc import Callable, Coroutine
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from cranktrain import api, files
from cranktrain.design import presets
from cranktrain.design.design import Design
from cranktrain.design.reading import load, text_of
from cranktrain.design.writing import attachments
from cranktrain.errors import CranktrainError
from cranktrain.views import payloads
from cranktrain.views.exports import cad_files
from cranktrain.views.payloads import Payload
from cranktrain.views.records.journal import fingerprint
from cranktrain.views.report.page import report_page
from cranktrain.workbench import form
from cranktrain.workbench.document import Document, base_name

_Result = TypeVar("_Result")


class Session:
    def __init__(self, source: str) -> None:
        self.document = Document()
        self.pinned: Payload | None = None
        self.optimisation: api.Optimisation | None = None
        self.fronts: list[Payload] = []
        self.sized: Payload | None = None
        """The verdict on the design with every lightest section."""
        self.adopted: dict[int, int] = {}
        self.validation: api.Validation | None = None
        self.outcome: Payload | None = None
        self.scene: Payload | None = None
        self.runs = 0
        self.made_from: dict[str, str] = {}
        """The fingerprint of the design from which "fronts" and "outcome" each came."""
        self.progress: Payload | None = None
        self.failure: str | None = None
        self._task: asyncio.Task[None] | None = None
        self._pool: ProcessPoolExecutor | None = None
        self.presets = {name: load(presets.path(name)).name for name in presets.names()}

        text, path = text_of(source)
        self.document.open(text, path.stem)
        for file in attachments(load(source)):  # Named on the command line, so read from the disk this once.
            self.document.attach(file.name, file.data)

    def state(self) -> Payload:
        document, content = self.document, self.document.content
        errors = {field: draft.reason for field, draft in document.drafts.items()}
        typed = {field: draft.entry for field, draft in document.drafts.items()}
        mark = fingerprint(document.reading.design) if document.reading and not errors else None
        return {
            "presets": self.presets,
            "text": document.text,
            "values": form.shown_values(content) | typed,
            "tables": list(content),
            "errors": errors | ({document.fault.key: str(document.fault)} if document.fault else {}),
            "analysis": document.reading and payloads.analysis(document.reading),
            "pinned": self.pinned,
            "fronts": self.fronts,
            "sized": self.sized,
            "adopted": self.adopted,
            "runs": self.runs,
            "stale": {name: made != mark for name, made in self.made_from.items()},
            "progress": self.progress,
            "failure": self.failure,
        }

    def open_preset(self, name: str) -> None:
        if name not in self.presets:
            raise CranktrainError(f"There is no preset {name}.")
        self.document.open(presets.path(name).read_text(encoding="utf-8"), name)

    def upload(self, role: str, name: str, data: bytes) -> None:
        """`role` is "design", "trace" (which fires the engine), or "file" (which the design names)."""
        if role == "design":
            self.document.open(files.decode(data), Path(base_name(name)).stem)
            return
        self.document.attach(name, data)
        if role == "trace":
            # Taken even if faulty, so that the fields which mend it (unit, firing TDC) appear.
            self.document.force({"gas": [{"file": base_name(name)}]})

    def edit(self, field: str, entry: str) -> None:
        self.document.edit(field, form.changes_for(field, entry, self.document.content), entry)

    def unfix_weights(self) -> None:
        self.document.force(
            {"counterweights": None, "shafts": None} | ({} if "balance" in self.document.content else {"balance": {}})
        )

    def pin(self, on: bool) -> None:
        self.pinned = payloads.analysis(self.document.sound()) if on else None

    def adopt(self, weight: int, point: int) -> None:
        now = self.document.sound()
        if self.optimisation is None or self.made_from["fronts"] != fingerprint(now.design):
            raise CranktrainError("The design has changed since this front was found. Find the sections again.")
        if not (0 <= weight < len(self.fronts) and 0 <= point < len(self.fronts[weight]["points"])):
            raise CranktrainError("That point is not on the front.")
        self.document.force(form.adoption(now, self.optimisation, weight, point))
        self.adopted[weight] = point
        self.made_from["fronts"] = fingerprint(self.document.sound().design)

    def start(self, job: str) -> None:
        if self.progress:
            raise CranktrainError("Wait for the job that is running.")
        design = self.document.sound().design
        self.failure, self.progress = None, {"share": 0, "text": "Starting"}
        self._task = asyncio.create_task(
            self._guarded(self._optimise(design) if job == "optimise" else self._validate(design))
        )

    async def _guarded(self, job: Coroutine[Any, Any, None]) -> None:
        try:
            await job
        except CranktrainError as error:
            self.failure = str(error)
        except Exception as error:
            self.failure = f"The calculation failed: {error}. Your design is kept."
            raise
        finally:
            self.progress = None

    async def _optimise(self, design: Design) -> None:
        self.progress = {"share": 0.3, "text": "Searching for the lightest sections"}
        self.optimisation = await self._apart(api.optimise, design)
        self.fronts, self.adopted = payloads.fronts(self.optimisation), {}
        self.sized = payloads.judgement(self.optimisation.validation) if self.optimisation.validation else None
        self.made_from["fronts"] = fingerprint(design)

    async def _validate(self, design: Design) -> None:
        self.progress = {"share": 0.1, "text": "Simulating"}
        validation = await self._apart(api.validate, design)
        self.progress = {"share": 0.55, "text": "Drawing the curves"}
        outcome = await self._apart(payloads.outcome, validation)
        self.progress = {"share": 0.8, "text": "Moving the assembly"}
        self.scene = await self._apart(payloads.scene, validation)
        self.validation, self.outcome, self.runs = validation, outcome, self.runs + 1
        self.made_from["outcome"] = fingerprint(design)

    async def report(self) -> str:
        if self.validation is None or self.state()["stale"]["outcome"]:
            raise CranktrainError("Validate this design first.")
        return (await self._apart(report_page, self.validation))[0]

    async def cad(self) -> bytes:
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in (await self._apart(cad_files, self.document.sound().design)).items():
                archive.writestr(name, content)
        return stream.getvalue()

    async def _apart(self, work: Callable[..., _Result], *arguments: Any) -> _Result:
        """In another process: a solver holds Python's lock, and may crash."""
        self._pool = self._pool or ProcessPoolExecutor(
            1, multiprocessing.get_context("spawn"), signal.signal, (signal.SIGINT, signal.SIG_IGN)
        )
        try:
            return await asyncio.get_running_loop().run_in_executor(self._pool, work, *arguments)
        except BrokenExecutor:
            self._pool = None
            raise CranktrainError("The calculation crashed. Your design is kept: try again.") from None

    def close(self) -> None:
        for child in multiprocessing.active_children():
            child.terminate()
