"""`optimise`."""

from argparse import Namespace

from cranktrain.analytic.sizing import optimise_design
from cranktrain.cli import common
from cranktrain.design.writing import save
from cranktrain.validation.validate import TOLERANCE, validate_design
from cranktrain.views import records, screens
from cranktrain.views.load_tables import IRREGULARITY
from cranktrain.views.sizing_tables import sizing_screen
from cranktrain.views.tables import paragraphs
from cranktrain.views.weight_tables import SHOP_UNITS


def optimise(args: Namespace) -> int:
    with common.opened(args) as design:
        result = optimise_design(design)
        if args.output and result.ok:
            save(result.design, args.output)
            common.say(f"Wrote {args.output}.")
        checked = validate_design(result.design, args.solver, TOLERANCE) if args.validate and result.ok else None
    common.say(*result.notes, *(checked.notes if checked else ()))
    if args.json:
        common.say(*filter(None, (weight.obstacle for weight in result.weights)))
        more = {"validation": records.validation_record(checked, IRREGULARITY), "ok": checked.ok} if checked else {}
        common.print_json(records.optimisation_record(result) | more)
    else:
        print(
            paragraphs(
                sizing_screen(result, SHOP_UNITS[args.units]),
                checked and screens.validation_screen(checked, IRREGULARITY),
            )
        )
    common.plot(result, args.plot)
    return common.exit_code(checked) if checked else int(not result.ok)
