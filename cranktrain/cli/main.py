"""The entry point."""

import atexit
import errno
import gc
import io
import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from contextvars import copy_context
from importlib import import_module
from typing import TextIO, cast

from cranktrain.cli.arguments import parser
from cranktrain.errors import CranktrainError
from cranktrain.streams import Tolerant

BAD_INPUT, INTERRUPTED = 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:
        _spare_collections()
    _prepare_streams()
    faults: list[Exception] = []

    def on_fault(error: Exception) -> None:
        # A reader that stops early, such as `head`, is no fault. Windows reports it as EINVAL.
        if not isinstance(error, ConnectionError) and getattr(error, "errno", None) != errno.EINVAL:
            faults.append(error)
            reason = getattr(error, "strerror", None) or error
            print(
                f"The output cannot be written to stdout: {reason}. Make room, or send it elsewhere.", file=sys.stderr
            )

    stdout = Tolerant(sys.stdout, on_fault)
    try:
        with redirect_stdout(cast(TextIO, stdout)):
            code = copy_context().run(_run, parser().parse_args(argv))
    except SystemExit:  # After --help, --version or a wrong flag.
        stdout.flush()
        if not faults:
            raise
        return BAD_INPUT
    stdout.flush()
    return max(code, BAD_INPUT) if faults else code


def _spare_collections() -> None:
    """Searching the imported modules for garbage, as they load and again at exit, takes a fifth of a short run."""
    gc.set_threshold(300_000)
    atexit.register(gc.freeze)


def _prepare_streams() -> None:
    # The next file opened would take the number of a closed stream, and get what is printed there.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    # This stays in place, since libraries still write to stderr as Python exits.
    if not isinstance(sys.stderr, Tolerant):
        sys.stderr = Tolerant(sys.stderr)


@contextmanager
def _spare_core(args: Namespace) -> Iterator[None]:
    """Has a second process load what a validation will need, while this one loads the rest."""
    is_validation = args.handler == "validation:validate"
    is_fresh = sys.modules.keys().isdisjoint(("numpy", "pychrono", "exudyn"))
    if is_validation and is_fresh:  # Its idle threads would spin on the core that the other process needs.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if getattr(args, "report", None):
        from cranktrain.views.report.painter import Painter

        with Painter() as args.painter:
            yield
    elif is_validation and is_fresh and len(args.designs) == 1:
        from cranktrain.second_process import SecondProcess, solver_line

        with SecondProcess("cranktrain.multibody.solver:choose", args.solver) as second:
            solver_line.set(next(iter(second.lines), None))
            yield
    else:
        yield


def _run(args: Namespace) -> int:
    module, name = args.handler.split(":")
    try:
        with _spare_core(args):
            from cranktrain.cli.common import prepare

            prepare(args)
            return int(getattr(import_module(f"cranktrain.cli.{module}"), name)(args))
    except CranktrainError as error:
        from cranktrain.design.display import told

        print("".join(char if char.isprintable() else " " for char in told(str(error))), file=sys.stderr)
        return BAD_INPUT
    except MemoryError:
        print("There is not enough memory for this. Use a smaller file, or fewer jobs.", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED
    except Exception as error:  # Python would exit with 1, which reads as a verdict on the design.
        if os.environ.get("CRANKTRAIN_DEBUG"):
            raise
        print(
            f"Cranktrain met a fault of its own ({error!r}). Please report it with the design file, "
            "and with what CRANKTRAIN_DEBUG=1 prints.",
            file=sys.stderr,
        )
        return BAD_INPUT
