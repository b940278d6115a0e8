"""`optimise`."""

from argparse import Namespace

from cranktrain.cli import common
from cranktrain.design.design import train_of
from cranktrain.design.writing import save
from cranktrain.validation.sized import size_and_check
from cranktrain.views import records, screens
from cranktrain.views.load_tables import IRREGULARITY
from cranktrain.views.sizing_tables import sizing_screen
from cranktrain.views.tables import paragraphs
from cranktrain.views.weight_tables import SHOP_UNITS


def optimise(args: Namespace) -> int:
    with common.opened(args) as design:
        result = size_and_check(design, args.solver)
        if args.output and result.sized:
            save(result.design, args.output)
            common.say(f"Wrote {args.output}.")
        if args.validate and design.sizing_only:
            train_of(design)  # Says what is missing.
    checked = result.validation if args.validate else None
    common.say(*result.notes)
    if args.json:
        common.say(*filter(None, (weight.obstacle for weight in result.weights)), *result.faults)
        more = {"validation": records.validation_record(checked, IRREGULARITY)} if checked else {}
        common.print_json(records.optimisation_record(result) | more)
    else:
        common.show(
            paragraphs(
                sizing_screen(result, SHOP_UNITS[args.units], judged=not checked),
                checked and screens.validation_screen(checked, IRREGULARITY),
            )
        )
    common.plot(result, args.plot)
    return common.exit_code(result.validation) if result.validation else int(not result.ok)
