"""Other processes draw a report's pictures, while this one writes its text."""

import pickle
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from importlib import import_module
from threading import Thread
from typing import Any, TypeVar

from cranktrain.views.report.second_process import Line, SecondProcess, Unanswered

_Drawn = TypeVar("_Drawn")
_LOADED_AHEAD = ("report.page", "figures", "assembly.animation", "vtk.recording")
_MOST_COPIES = 4
_KEPT: list[Callable[[], Any]] = []


class Painter(SecondProcess):
    """Loads matplotlib and VTK as its block begins, so it pays to begin that before the validation. It serves once."""

    def __init__(self) -> None:
        super().__init__(f"{__name__}:_load", _MOST_COPIES)

    def share(self, jobs: Sequence[Callable[[], _Drawn]]) -> Iterator[_Drawn]:
        """Their results, in order. The other processes begin at once, from the last job.

        This one does those that they fail to do. Beside only one other, it also works from the first until they meet.
        """
        answers: list[Future[_Drawn]] = [Future() for _ in jobs]
        waiting = list(enumerate(answers))
        helps = True
        with suppress(pickle.PicklingError, AttributeError, TypeError):
            if self.lines:
                order, helps = pickle.dumps(jobs), len(self.lines) < 2  # Together, since they share their curves.
                answers[-1].set_running_or_notify_cancel()
                for line in self.lines:
                    Thread(target=_exchange, args=(line, order, waiting), daemon=True).start()
        return (
            job() if (helps and answer.cancel()) or answer.exception() else answer.result()
            for job, answer in zip(jobs, answers, strict=True)
        )


def _exchange(line: Line, order: bytes, waiting: list[tuple[int, "Future[Any]"]]) -> None:
    with suppress(Unanswered):
        line.call(partial(_keep, order))
    with suppress(IndexError):
        while True:
            index, answer = waiting.pop()
            if answer.running() or answer.set_running_or_notify_cancel():
                try:
                    answer.set_result(line.call(partial(_do, index)))
                except Exception as error:
                    answer.set_exception(error)


def _keep(order: bytes) -> None:
    _KEPT[:] = pickle.loads(order)


def _do(index: int) -> Any:
    return _KEPT[index]()


def _load() -> None:
    """No window is opened yet, since the threads of a graphics driver do not survive a fork."""
    from cranktrain.views.vtk.display import probe_in_place

    probe_in_place()
    with suppress(ImportError):  # Its job tells of that.
        _import_bare("trimesh", without=("scipy", "networkx"))
        for module in _LOADED_AHEAD:
            import_module(f"cranktrain.views.{module}")
        _load_fonts()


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
    """The first figure takes longer than any other, so that one is drawn before the process forks."""
    from cranktrain.views.figures.style import rendered, ruled_sheet, styled

    with styled():
        figure = ruled_sheet("θ", 2, (1, 0.5, 0.5, 0.5))
        figure.add_subplot().plot([0, 1], "o-", label="θ")
        figure.legend()
    rendered(figure, "svg", for_browser=True)
