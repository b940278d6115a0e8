"""A second process that draws some of a report's pictures, while this one draws the rest."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import suppress
from importlib import import_module
from threading import Thread
from typing import Any, Self, TypeVar

_Drawn = TypeVar("_Drawn")
_LOADED_AHEAD = ("report.page", "figures", "assembly.animation", "vtk.recording")


def _has_spare_core() -> bool:
    # In a program that embeds Python, the executable is that program.
    return (os.cpu_count() or 1) > 1 and os.path.basename(sys.executable or "").lower().startswith("python")


class Painter:
    """Loads matplotlib and VTK as its block begins, so it pays to begin that before the validation. It serves once."""

    _child: "subprocess.Popen[bytes] | None" = None
    _courier: Thread | None = None

    def __enter__(self) -> Self:
        if _has_spare_core():
            with suppress(OSError):
                self._child = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
                )
        return self

    def __exit__(self, *fault: object) -> None:
        if self._child:
            with suppress(OSError), self._child:
                self._child.kill()
                if self._courier:
                    self._courier.join()

    def share(self, jobs: Sequence[Callable[[], _Drawn]]) -> Iterator[_Drawn]:
        """Their results, in order. This process works from the first job, and the other from the last, until they meet.

        Where the other process cannot do a job, this one does.
        """
        answers: list[Future[_Drawn]] = [Future() for _ in jobs]
        if self._child:
            with suppress(pickle.PicklingError, AttributeError, TypeError):
                self._courier = Thread(target=_exchange, args=(self._child, pickle.dumps(jobs[::-1]), answers[::-1]))
                answers[-1].set_running_or_notify_cancel()
                self._courier.start()
        for job, answer in zip(jobs, answers, strict=True):
            yield job() if answer.cancel() or answer.exception() else answer.result()


def _exchange(child: "subprocess.Popen[bytes]", order: bytes, answers: Sequence["Future[Any]"]) -> None:
    """Ends at the first job that this process has taken, or that the other fails to do."""
    assert child.stdin and child.stdout
    for answer in answers:
        if not (answer.running() or answer.set_running_or_notify_cancel()):
            return
        try:
            if answer is answers[0]:
                with child.stdin:
                    child.stdin.write(order)
            answer.set_result(pickle.load(child.stdout))
        except Exception as error:  # What a dying process leaves of a pickle can raise anything.
            answer.set_exception(error)
            return


def _import_bare(name: str, without: tuple[str, ...]) -> None:
    """As if its optional packages were absent. They take longer to load than it does, and a picture needs neither."""
    hidden: dict[str, Any] = dict.fromkeys(set(without) - set(sys.modules))
    sys.modules.update(hidden)
    try:
        import_module(name)
    finally:
        for each in hidden:
            del sys.modules[each]


def _load_fonts() -> None:
    """The first figure takes longer than any other, so that one is drawn while the jobs are yet to come."""
    from cranktrain.views.figures.style import rendered, ruled_sheet, styled

    with styled():
        figure = ruled_sheet("θ", 2, (1, 0.5, 0.5, 0.5))
        figure.add_subplot().plot([0, 1], "o-", label="θ")
        figure.legend()
    rendered(figure, "svg", for_browser=True)


def _serve() -> None:
    import gc

    from cranktrain.views.vtk.display import CannotRender, hidden_window, probe_in_place

    probe_in_place()
    gc.disable()  # It lives for seconds, and a sixth of them would go on looking for garbage.
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)
        with suppress(ImportError, CannotRender):  # Their jobs tell of these.
            _import_bare("trimesh", without=("scipy", "networkx"))
            for module in _LOADED_AHEAD:
                import_module(f"cranktrain.views.{module}")
            hidden_window()
            _load_fonts()
        for job in pickle.load(sys.stdin.buffer):
            pickle.dump(job(), answer)
            answer.flush()
    os._exit(0)


if __name__ == "__main__":
    _serve()
