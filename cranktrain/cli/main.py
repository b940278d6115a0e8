"""The entry point."""

import atexit
import errno
import gc
import io
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext, redirect_stdout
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


def _spare_blas_threads(args: Namespace) -> None:
    """A validation has no large matrix. Idle threads would only slow its start, and spin on a report's cores."""
    if "numpy" not in sys.modules and (args.handler == "validation:validate" or getattr(args, "report", None)):
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def _painter(args: Namespace) -> AbstractContextManager[object]:
    """A report's second process takes as long to load as the validation takes to run, so it starts first of all."""
    if not getattr(args, "report", None):
        return nullcontext()
    from cranktrain.views.report.painter import Painter

    return Painter()


def _run(args: Namespace) -> int:
    module, name = args.handler.split(":")
    _spare_blas_threads(args)
    try:
        with _painter(args) as args.painter:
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
