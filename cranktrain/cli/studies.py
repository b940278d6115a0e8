"""`compare`, `sweep` and `tolerance`."""

from argparse import Namespace

from cranktrain.analytic.balancing import plan
from cranktrain.cli import common
from cranktrain.design.reading import load
from cranktrain.design.writing import save
from cranktrain.errors import CranktrainError, blaming
from cranktrain.validation.comparison import compare_designs
from cranktrain.validation.scatter import scatter_study
from cranktrain.validation.sweeps import sweep_design
from cranktrain.validation.workers import Workers
from cranktrain.views import csv_files, records, screens, study_records, study_tables
from cranktrain.views.load_tables import IRREGULARITY
from cranktrain.views.tables import paragraphs


def compare(args: Namespace) -> int:
    designs = []
    for source in common.sources(args.designs):
        with blaming(source):
            designs.append(common.read(source, args))
            plan(designs[-1]).loads()  # So that a fault in it is reported with its file.
    reference = args.reference or ("inline4" if len(designs) == 1 else "none")
    result = compare_designs(designs, None if reference == "none" else load(reference))
    record = study_records.comparison_record(result)
    if args.json:
        common.print_json(record)
    else:
        common.show(study_tables.comparison_screen(result))
    if args.csv:
        csv_files.write_rows(args.csv, [*record["candidates"], *filter(None, [record["reference"]])])
    common.plot(result, args.plot)
    return int(not result.ok)


def sweep(args: Namespace) -> int:
    vary = dict(common.pair(text, "--vary") for text in args.vary)
    if len(vary) < len(args.vary) or args.validate < 0:
        raise CranktrainError("Give each key to --vary once, and --validate a count of 0 or more.")
    with common.opened(args) as design:
        result = sweep_design(design, vary, args.hold_weights, args.one_at_a_time, Workers(args.jobs, args.scheduler))
        best = [(point, result.validate(point, solver=args.solver)) for point in result.best(args.validate, args.by)]
    common.say(*dict.fromkeys(note for _, checked in best for note in checked.notes if note not in result.notes))
    code = max([int(not result.ok), *(common.exit_code(checked) for _, checked in best)])
    record = study_records.sweep_record(result) if args.json or args.csv else {}
    if args.json:
        validated = [
            {
                "point": study_records.point_record(result, point),
                "validation": records.validation_record(checked, IRREGULARITY),
            }
            for point, checked in best
        ]
        common.print_json(record | {"validated": validated, "ok": code == 0})
    else:
        verdicts = (
            f"{study_tables.point_label(result, point)}\n{screens.validation_verdicts(checked)}"
            for point, checked in best
        )
        common.show(paragraphs(study_tables.sweep_screen(result, args.by), *verdicts))
    if args.csv:
        csv_files.write_rows(args.csv, record["points"])
    common.plot(result, args.plot)
    return code


def tolerance(args: Namespace) -> int:
    with common.opened(args) as design:
        result = scatter_study(design, args.samples, args.seed, args.solver, Workers(args.jobs, args.scheduler))
    common.say(*dict.fromkeys(result.notes + result.worst.notes))
    if args.json:
        common.print_json(study_records.scatter_record(result))
    else:
        common.show(study_tables.scatter_screen(result))
    if args.csv:
        csv_files.write_columns(
            args.csv, {records.with_unit(name): map(float, peaks) for name, peaks in result.peaks.items()}
        )
    if args.output:
        save(result.worst.design, args.output)
    common.plot(result, args.plot)
    return common.exit_code(result.worst) or int(not result.ok)
