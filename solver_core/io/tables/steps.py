"""The steps of a table of times: their order, their labels and their lengths."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from statistics import median_low

import numpy as np

from solver_core.io.tables import timeline
from solver_core.io.tables.layout import Column
from solver_core.io.tables.moments import label, parse_moment, plain_number, split_interval
from solver_core.io.tables.sheet import quoted
from solver_core.io.tables.table import Table
from solver_core.io.tables.time_cells import HOURS, time_column, time_texts
from solver_core.io.tables.timeline import DAY, HOUR, gaps
from solver_core.io.tables.units import parse_unit
from solver_core.io.tables.vocabulary import key, split_unit
from solver_core.problem import Floats

_SUNDAY = 6
_SPRING, _AUTUMN = (3, 4, 9, 10), (3, 4, 10, 11)
"""The months in which clocks go forward and back, north and south of the equator."""


@dataclass
class Steps:
    labels: list[str]
    minutes: Floats
    starts: list[list[datetime]] = field(default_factory=list)
    """Each reading of the times. There are two where day and month cannot be told apart."""


def read_steps(table: Table) -> Steps:
    """The steps of a demand table. Its rows are turned round if the latest comes first."""
    column, texts = time_column(table), time_texts(table)
    count = len(texts)
    stated = "minutes" in table or table.report.options.step_minutes is not None
    starts: list[list[datetime]] = []
    between: list[float] | None = None
    dated = any(parse_moment(text, first) for text in texts for first in (True, False))
    if column is None:
        texts = [str(step + 1) for step in range(count)]
    elif all(plain_number(text) is not None for text in texts) and not _are_dates(column, texts):
        between = _counted_gaps(table, column, texts)
    elif dated or not (stated or all(cell.isdigit() for cell in table.cells(column))):
        faults = len(table.report.faults)
        starts = ordered_moments(table, column, texts, lengths_known=stated)
        if len(table.report.faults) > faults:
            return Steps(texts, np.ones(count))
        between = [gap / timedelta(minutes=1) for gap in gaps(starts[0])]
        texts = list(map(label, starts[0])) if len(starts) == 1 else time_texts(table)
    return Steps([str(text) for text in texts], _lengths(table, column, between), starts)


def ordered_moments(
    table: Table, column: Column, texts: list[str], *, lengths_known: bool = False
) -> list[list[datetime]]:
    """The readings of a table's times that run forward. If there is none, faults say why."""
    found = timeline.read_moments(table, column, texts)
    if any(_runs_back(moments) for moments in found) and not any(map(_runs_on, found)):
        table.rows.reverse()
        table.note("the rows run from the latest time to the earliest, and were turned round.")
        found = [moments[::-1] for moments in found]
    settled = [moments for each in found if (moments := timeline.settle(table, column, each))]
    forward = [moments for moments in settled if _runs_on(moments)]
    if settled and not forward:
        _report_disorder(table, column, min(settled, key=_disorder))
    if len(forward) == 2 and gaps(forward[0]) != gaps(forward[1]):
        forward.sort(key=lambda moments: max(gaps(moments)))
        if max(gaps(forward[0])) > 4 * DAY or min(gaps(forward[0])) >= DAY:
            if not lengths_known:
                cause = f"in {quoted(texts[0])} either the day or the month could come first"
                remedy = "or give the option day_first"
                table.fault(f"{cause}; write dates like 2030-01-15", 0, column, remedy)
        else:
            table.note(f"{quoted(texts[0])} is read as {label(forward[0][0])}, to fit the rest.")
        del forward[1]
    for moments in () if lengths_known else forward:
        _check_skipped_hour(table, column, moments)
    return forward


def _are_dates(column: Column, texts: list[str]) -> bool:
    return _counted_unit(column) is None and parse_moment(texts[0], True) is not None


def _counted_unit(column: Column) -> float | None:
    """The minutes for which 1 stands in a column of plain numbers."""
    name = key(split_unit(column.heading)[0])
    unit = parse_unit("duration", column.unit) if key(column.unit) else None
    if unit:
        return float(unit.factor)
    return 60.0 if name in HOURS else 1.0 if name == "minute" else None


def _counted_gaps(table: Table, column: Column, texts: list[str]) -> list[float] | None:
    differences = np.diff([plain_number(text) or 0.0 for text in texts])
    unit = _counted_unit(column)
    if unit == 60:
        differences[differences == -23] = 1
    for at in np.flatnonzero(differences <= 0).tolist():
        table.fault(f"{texts[at + 1]} does not come after {texts[at]}", at + 1, column)
    return None if unit is None else (unit * differences).round(9).tolist()


def _runs_on(moments: list[datetime]) -> bool:
    return _comparable(moments) and _disorder(moments) == 0


def _runs_back(moments: list[datetime]) -> bool:
    dated = len(moments) > 1 and not timeline.is_undated(moments[0])
    return dated and _runs_on(moments[::-1])


def _comparable(moments: list[datetime]) -> bool:
    return len({moment.tzinfo is None for moment in moments}) == 1


def _disorder(moments: list[datetime]) -> int:
    return sum(gap <= timedelta(0) for gap in gaps(moments))


def _report_disorder(table: Table, column: Column, moments: list[datetime]) -> None:
    for at, gap in enumerate(gaps(moments), 1):
        if gap > timedelta(0):
            continue
        now, before = label(moments[at]), label(moments[at - 1])
        cause = f"{now} comes before the row above, {before}" if gap else f"{now} comes twice"
        if gap > -HOUR and timeline.may_be_clock_change(moments[at], _AUTUMN):
            cause += "; if the clocks go back here, write the times with offsets like +02:00"
            table.fault(cause, at, column, timeline.ZONE_REMEDY)
        else:
            table.fault(cause, at, column)


def _check_skipped_hour(table: Table, column: Column, moments: list[datetime]) -> None:
    between = gaps(moments)
    for at, gap in enumerate(between, 1):
        beside = between[max(at - 2, 0) : at - 1] + between[at : at + 1]
        skips = all(gap == other + HOUR for other in beside) and gap > HOUR
        skips &= bool(beside) or (gap <= 2 * HOUR and moments[at].weekday() == _SUNDAY)
        if skips and timeline.may_be_clock_change(moments[at], _SPRING):
            cause = (
                f"an hour is missing before {label(moments[at])}; if the clocks go forward here, "
                "write the times with offsets like +02:00, and if not, add a column 'minutes'"
            )
            table.fault(cause, at, column, timeline.ZONE_REMEDY)


def _last_length(table: Table) -> float | None:
    """The minutes of the last step, where its end is given: in a column, or as "10:00 - 10:15"."""
    start, end = split_interval(time_texts(table)[-1])
    end = table.cells(table.column("to"))[-1] if "to" in table else end
    lengths = []
    for day_first in (True, False):
        first, last = parse_moment(start, day_first), parse_moment(end, day_first)
        if first and last and _comparable([first, last]):
            length = (last - first) % DAY if timeline.is_undated(last) else last - first
            lengths.append(length / timedelta(minutes=1))
    return min((length for length in lengths if length > 0), default=None)


def _check_not_times(table: Table, minutes: Floats) -> None:
    """Under a bare "minutes", 15, 30, 45 are likelier to be a clock than ever longer steps."""
    column, rises = table.column("minutes"), np.diff(minutes)
    if column.rank == 0 and rises.size > 1 and rises[0] > 0 and np.allclose(rises, rises[0]):
        cause = "these could be times or lengths; head the column 'time (min)' or 'duration'"
        table.fault(cause, None, column)


def _lengths(table: Table, column: Column | None, between: list[float] | None) -> Floats:
    """The minutes of each step: as stated, or else until the next step starts."""
    given, count = table.report.options.step_minutes, len(table.rows)
    if given is not None:
        table.note(f"every step lasts {given:g} minutes, as asked.")
        return np.full(count, float(given))
    if "minutes" in table:
        minutes = table.numbers(table.column("minutes"))
        if column is None:
            _check_not_times(table, minutes)
        if between and not np.allclose(between, minutes[1:]):  # Times may mark the steps' ends.
            agree = np.isin(np.round(between - minutes[:-1], 6), (0, 60))  # Or clocks go forward.
            for at in np.flatnonzero(~agree).tolist():
                if np.isfinite(minutes[at]):
                    cause = f"the next step starts after {between[at]:g} minutes"
                    table.fault(f"{cause}, not {minutes[at]:g}", at, table.column("minutes"))
        return minutes
    last = _last_length(table)
    if last and between is not None:
        return np.array([*between, last])
    if not between:
        cause = "the length of a step is not known; give dates and times, or a column 'minutes'"
        table.fault(cause, None, column, "or the option step_minutes")
        return np.ones(count)
    if len(set(between)) > 1:
        usual = median_low(between)
        odd = next(at for at, gap in enumerate(between) if gap != usual)
        table.note(
            f"the steps are uneven, from {min(between):g} to {max(between):g} minutes (see row "
            f"{table.sheet.line(table.rows[odd])}). Each lasts until the next one starts, and "
            "the last as long as the one before."
        )
    return np.array([*between, between[-1]])
