"""`validate`, for one design or a batch."""

from argparse import Namespace
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from cranktrain import __version__
from cranktrain.cli import common
from cranktrain.design.design import Design
from cranktrain.errors import CranktrainError, blaming
from cranktrain.validation.journal import Journal, fingerprint
from cranktrain.validation.validate import Validation, check_share, solvers_for, validate_design
from cranktrain.validation.workers import Crash, Workers
from cranktrain.views import csv_files, records, screens
from cranktrain.views.records import Record
from cranktrain.views.study_tables import batch_table


def validate(args: Namespace) -> int:
    check_share(args.tolerance, "tolerance")
    check_share(args.irregularity, "irregularity")
    sources = common.sources(args.designs)
    alone = args.designs == sources[:1] == sources and not args.results and not args.scheduler
    return _one(sources[0], args) if alone else _batch(sources, args)


def _record(source: str, result: Validation, irregularity: float) -> Record:
    return records.validation_record(result, irregularity) | {"source": source, "exit_code": common.exit_code(result)}


def _one(source: str, args: Namespace) -> int:
    with blaming(source):
        result = validate_design(common.read(source, args), args.solver, args.tolerance)
    common.say(*result.notes)
    if args.json:
        common.print_json(_record(source, result, args.irregularity))
        if not result.ok:
            common.say(*screens.validation_verdicts(result).splitlines())
    else:
        print(screens.validation_screen(result, args.irregularity), flush=True)
    if args.csv:
        csv_files.write_curves(args.csv, [result.analytic, *result.simulations])
    common.plot(result, args.plot)
    if args.report:
        from cranktrain.views.report import write_report

        if missing := write_report(result, args.report, args.irregularity):
            common.say(f"The report has no picture of the assembly. {missing}")
    return common.exit_code(result)


def validated(solver: str, tolerance: float, irregularity: float, job: tuple[str, Design]) -> Record:
    """A design's JSON object, or one that says why there is none."""
    source, design = job
    try:
        with blaming(source):
            return _record(source, validate_design(design, solver, tolerance), irregularity)
    except CranktrainError as error:
        return common.error_record(source, error)
    except Exception as error:  # Whatever goes wrong with one design must not end the batch.
        return common.error_record(source, f"{source}: {type(error).__name__}: {error}")


def _batch(sources: Sequence[str], args: Namespace) -> int:
    common.only_for_one(args, "report", "plot")
    jobs: list[Design | CranktrainError] = []
    for source in sources:
        try:
            jobs.append(common.read(source, args))
        except common.WouldReplace:
            raise
        except CranktrainError as error:
            jobs.append(error)
    journal = Journal(args.results) if args.results else None
    done: dict[int, Record] = {}
    printed = 0
    try:
        for index, record in _results(sources, jobs, journal, args):
            done[index] = record
            common.say(
                f"[{len(done)}/{len(sources)}] {record.get('error') or sources[index] + (': pass' if record['ok'] else ': no pass')}"
            )
            while printed in done:
                if args.json:
                    common.print_json(done[printed])
                done[printed] = _summary(done[printed])
                printed += 1
    finally:  # Also on Ctrl-C: show and keep what has finished.
        rows = [done[index] for index in sorted(done)]
        if journal:
            journal.rewrite(sources)
        for row in rows[printed:] if args.json else ():
            common.print_json(row)
        if rows and not args.json:
            counts = Counter(row["exit_code"] for row in rows)
            solvers = dict.fromkeys(f"{run['name']} {run['version']}" for row in rows for run in row.get("solvers", ()))
            print(
                f"{batch_table(rows)}\n\n{counts[0]} passed, {counts[1]} failed, {counts[2]} not judged. Solver: {', '.join(solvers) or 'none'}."
            )
        if rows:
            common.write_summary(args, rows)
    common.say(*dict.fromkeys(f"{row['source']}: {note}" for row in rows for note in row.get("notes", ())))
    return int(max(row["exit_code"] for row in rows))


def _summary(record: Record) -> Record:
    """`record` without its curves, which a large batch has no memory for."""
    if "error" in record:
        return record
    solvers = [run["solver"] for run in (record, *record["other_solvers"])]
    return record | {
        "analytic": {"peaks": record["analytic"]["peaks"]},
        "simulated": None,
        "other_solvers": [],
        "solvers": solvers,
    }


def _results(
    sources: Sequence[str], jobs: Sequence[Design | CranktrainError], journal: Journal | None, args: Namespace
) -> Iterator[tuple[int, Record]]:
    """Those that the journal holds, and then the others as they finish."""
    solvers = [args.solver] if args.scheduler else [f"{s.NAME} {s.version()}" for s, _ in solvers_for(args.solver)]
    waiting: list[tuple[int, Design, str]] = []

    def kept(record: Record) -> Record:
        if journal:
            journal.add(record)
        return record

    for index, (source, job) in enumerate(zip(sources, jobs, strict=True)):
        if isinstance(job, CranktrainError):
            yield index, kept(common.error_record(source, job))
            continue
        mark = fingerprint(job, __version__, solvers, args.tolerance, args.irregularity)
        if journal and (earlier := journal.finished(source, mark)):
            yield index, earlier
        else:
            waiting.append((index, job, mark))
    work = partial(validated, args.solver, args.tolerance, args.irregularity)
    for place, outcome in Workers(args.jobs, args.scheduler).run(
        work, [(sources[index], design) for index, design, _ in waiting]
    ):
        index, _, mark = waiting[place]
        record = (
            common.error_record(sources[index], f"{sources[index]}: {outcome.reason}")
            if isinstance(outcome, Crash)
            else outcome
        )
        yield index, kept(record | {"fingerprint": mark})
