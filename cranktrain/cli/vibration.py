"""`vibration`."""

from argparse import Namespace

from cranktrain import api
from cranktrain.cli import common
from cranktrain.views.records import csv_files
from cranktrain.views.records.vibration import vibration_record, vibration_rows
from cranktrain.views.terminal.vibration import vibration_screen


def vibration(args: Namespace) -> int:
    with common.opened(args) as design:
        result = api.vibration(
            design, speeds=args.speeds, solver=args.solver, simulate=not args.closed_form, only=args.only
        )
    common.say(*result.notes)
    if args.json:
        common.print_json(vibration_record(result))
    else:
        common.show(vibration_screen(result))
    if args.csv:
        csv_files.write_rows(args.csv, vibration_rows(result))
    common.plot(result, args.plot)
    return result.exit_code
