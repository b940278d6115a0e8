"""`analyse` and `balance`."""

from argparse import Namespace

from cranktrain.analytic.balancing import plan, with_request
from cranktrain.cli import common
from cranktrain.design.fields import quantity
from cranktrain.design.units import LENGTH
from cranktrain.design.writing import save
from cranktrain.errors import CranktrainError, blaming
from cranktrain.validation.validate import check_share
from cranktrain.validation.verdicts import check_limits, unjudged
from cranktrain.views import csv_files, records, screens
from cranktrain.views.load_tables import IRREGULARITY
from cranktrain.views.weight_tables import SHOP_UNITS


def analyse(args: Namespace) -> int:
    sources = common.sources(args.designs)
    check_share(args.irregularity, "irregularity")
    if args.designs == sources[:1] == sources:
        return int(_analyse(sources[0], args, alone=True)["exit_code"])
    common.only_for_one(args, "plot")
    rows = []
    for source in sources:
        try:
            rows.append(_analyse(source, args, alone=False))
        except common.WouldReplace:
            raise
        except CranktrainError as error:
            common.say(error)
            rows.append(common.error_record(source, error))
            if args.json:
                common.print_json(rows[-1])
    common.write_summary(args, rows)
    return int(max(row["exit_code"] for row in rows))


def _analyse(source: str, args: Namespace, alone: bool) -> records.Record:
    with blaming(source):
        planned = plan(common.read(source, args))
        loads = planned.loads()
    checks = check_limits(planned.design.limits, planned.train, [loads])
    record = records.analysis_record(planned, loads, checks, args.irregularity)
    record |= {"source": source, "exit_code": int(not record["ok"])}
    common.say(*loads.notes, *unjudged(planned.design.limits))
    if args.json:
        common.print_json(record)
    else:
        common.show(screens.analysis_screen(planned, loads, checks, args.irregularity), end="\n" if alone else "\n\n")
    if alone and args.csv:
        csv_files.write_curves(args.csv, [loads])
    common.plot(loads, args.plot)
    return record


def balance(args: Namespace) -> int:
    with common.opened(args) as design:
        planned = plan(with_request(design))
        loads = planned.loads()
    radius = quantity("--radius", args.radius, LENGTH) if args.radius else planned.train.crank_radius
    checks = check_limits(design.limits, planned.train, [loads])
    common.say(*loads.notes, *unjudged(design.limits))
    common.say(*planned.warnings)
    if args.json:
        common.print_json(
            records.analysis_record(planned, loads, checks, IRREGULARITY) | records.balance_record(planned, radius)
        )
    else:
        common.show(screens.balance_screen(planned, loads, checks, radius, SHOP_UNITS[args.units]))
    if args.output:
        save(planned.design, args.output)
        common.say(f"Wrote {args.output}.")
    return int(not all(check.ok for check in checks))
