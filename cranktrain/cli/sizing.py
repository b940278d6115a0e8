"""`optimise`."""

from argparse import Namespace

from cranktrain.cli import common
from cranktrain.design.writing import save
from cranktrain.validation.sized import size_and_check
from cranktrain.validation.validate import TOLERANCE, validate_design
from cranktrain.views import records, screens
from cranktrain.views.load_tables import IRREGULARITY
from cranktrain.views.sizing_tables import sizing_screen
from cranktrain.views.tables import paragraphs
from cranktrain.views.weight_tables import SHOP_UNITS


def optimise(args: Namespace) -> int:
    with common.opened(args) as design:
        result = size_and_check(design)
        if args.output and result.sized:
            save(result.design, args.output)
            common.say(f"Wrote {args.output}.")
        checked = validate_design(result.design, args.solver, TOLERANCE) if args.validate and result.sized else None
    common.say(*dict.fromkeys(result.notes + (checked.notes if checked else ())))
    if args.json:
        common.say(*filter(None, (weight.obstacle for weight in result.weights)), *result.faults)
        more = (
            {"validation": records.validation_record(checked, IRREGULARITY), "ok": result.ok and checked.ok}
            if checked
            else {}
        )
        common.print_json(records.optimisation_record(result) | more)
    else:
        common.show(
            paragraphs(
                sizing_screen(result, SHOP_UNITS[args.units]),
                checked and screens.validation_screen(checked, IRREGULARITY),
            )
        )
    common.plot(result, args.plot)
    return max(common.exit_code(checked) if checked else 0, int(not result.ok))
