"""The entry point."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from cranktrain.cli.arguments import parser
from cranktrain.errors import CranktrainError

BAD_INPUT, INTERRUPTED = 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    args = parser().parse_args(argv)
    module, name = args.handler.split(":")
    try:
        return int(getattr(import_module(f"cranktrain.cli.{module}"), name)(args))
    except CranktrainError as error:
        print("".join(char if char.isprintable() else " " for char in str(error)), file=sys.stderr)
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
