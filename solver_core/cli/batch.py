"""Compute the fronts of many problems: of each FILE, or of every window of a long forecast.

  moqp batch models/*.mps --out results
  moqp batch plants.csv demand_long.csv --horizon 4 --out windows

A failure is recorded and the others go on. Running it again skips what is finished.
"""

import logging
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from glob import glob
from pathlib import Path
from typing import Any

from solver_core.cli import statuses
from solver_core.cli.arguments import Parser, count
from solver_core.cli.growth import add_growth, growth_options
from solver_core.cli.printing import prepare_solver, progress_bar, say, show, table
from solver_core.cli.results import add_printing, print_json
from solver_core.cli.source import add_source, load_options, read_problem, require_one_source
from solver_core.errors import InputError
from solver_core.operations.batch import Job, file_jobs, run_batch, window_jobs
from solver_core.operations.batch.jobs import SUMMARY
from solver_core.operations.batch.work import DONE, FAILURES
from solver_core.operations.outputs import EXTENSIONS

_MOST_ROWS = 30


def configure(parser: Parser) -> None:
    add_source(parser)
    add = parser.add_argument
    add("--horizon", type=count, metavar="STEPS", help="one problem for each window of this length")
    add("--stride", type=count, metavar="STEPS", help="from one window to the next (default 1)")
    add("-o", "--out", default="results", metavar="FOLDER", help="where to write (default results)")
    formats = [*(each.lstrip(".") for each in EXTENSIONS), "none"]
    add("--format", choices=formats, default="csv", help="of each result (default csv)")
    add("--workers", type=count, metavar="N", help="local processes (default one a core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    add_printing(parser)
    add_growth(parser)


def run(args: Namespace) -> int:
    if args.workers and args.scheduler:
        raise InputError("--workers counts local processes; a cluster has its own")
    if Path(args.out).suffix.lower() in EXTENSIONS and not Path(args.out).is_dir():
        raise InputError("--out names a folder here; choose the kind of result with --format")
    jobs = _jobs(args)
    if not args.scheduler:
        prepare_solver(quiet=args.quiet)
    with _no_library_logs(), progress_bar(len(jobs), "problems", quiet=args.quiet) as bar:

        def advance(record: dict[str, Any]) -> None:
            if record["status"] != DONE:
                bar.clear()
                say(f"{record['name']}: {record['status']}: {record['message']}")
            bar.update()

        records = run_batch(
            jobs,
            args.out,
            extension=None if args.format == "none" else f".{args.format}",
            workers=args.workers,
            scheduler=args.scheduler,
            on_record=advance,
            **growth_options(args),
        )
    _report(args, records)
    failures = (FAILURES[each["status"]] for each in records if each["status"] != DONE)
    return max(map(statuses.of, failures), default=0)


@contextmanager
def _no_library_logs() -> Iterator[None]:
    """Dask logs tracebacks for a lost scheduler, which the batch reports in one line."""
    logging.disable(logging.ERROR)
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)


def _jobs(args: Namespace) -> list[Job]:
    require_one_source(args)
    if args.horizon:
        return window_jobs(read_problem(args), args.horizon, args.stride or 1)
    if args.stride:
        raise InputError("--stride needs --horizon")
    if args.example:
        problem = read_problem(args)
        return [Job(args.example, "example", lambda: problem)]
    return file_jobs([each for word in args.files for each in _matches(word)], **load_options(args))


def _matches(word: str) -> list[str]:
    """Windows leaves patterns such as *.mps to the program."""
    return [word] if Path(word).exists() else sorted(glob(word)) or [word]  # noqa: PTH207


def _report(args: Namespace, records: list[dict[str, Any]]) -> None:
    tally = Counter(
        "skipped" if each["skipped"] else DONE if each["status"] == DONE else "failed"
        for each in records
    )
    counts = {key: tally[key] for key in (DONE, "skipped", "failed")}
    summary = Path(args.out, SUMMARY)
    if args.json:
        heading = {"format": "moqp-batch-summary", "version": 1, "summary": str(summary)}
        print_json(heading | counts | {"problems": records})
        return
    shown = sorted(records, key=lambda each: each["status"] == DONE)[:_MOST_ROWS]
    columns = ("name", "status", "points", "error_bound", "seconds")
    rows = [[_cell(each.get(column)) for column in columns] for each in shown]
    show(
        table([column.replace("_", " ") for column in columns], rows),
        *([f"and {len(records) - len(shown):,} more"] if len(records) > len(shown) else []),
        f"\n{counts[DONE]:,} done, {counts['skipped']:,} skipped as finished earlier, "
        f"{counts['failed']:,} failed. The whole table is in {summary}.",
    )


def _cell(value: Any) -> Any:
    return "" if value is None else float(f"{value:.3g}") if isinstance(value, float) else value
