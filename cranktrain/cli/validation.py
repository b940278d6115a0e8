"""`validate`."""

from argparse import Namespace

from cranktrain.cli import common
from cranktrain.cli.batch import record_of, validate_batch
from cranktrain.errors import blaming
from cranktrain.validation.validate import check_share, validate_design
from cranktrain.views import csv_files, screens


def validate(args: Namespace) -> int:
    check_share(args.tolerance, "tolerance")
    check_share(args.irregularity, "irregularity")
    sources = common.sources(args.designs)
    alone = args.designs == sources[:1] == sources and not args.results and not args.scheduler
    return _one(sources[0], args) if alone else validate_batch(sources, args)


def _one(source: str, args: Namespace) -> int:
    with blaming(source):
        result = validate_design(common.read(source, args), args.solver, args.tolerance)
    common.say(*result.notes)
    if args.json:
        common.print_json(record_of(source, result, args.irregularity))
        if not result.ok:
            common.say(*screens.validation_verdicts(result).splitlines())
    else:
        common.show(screens.validation_screen(result, args.irregularity))
    if args.csv:
        csv_files.write_curves(args.csv, [result.analytic, *result.simulations])
    common.plot(result, args.plot)
    if args.report:
        from cranktrain.views.report import write_report

        if missing := write_report(result, args.report, args.irregularity):
            common.say(f"The report has no picture of the assembly. {missing}")
    return common.exit_code(result)
