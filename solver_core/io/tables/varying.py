"""Values that vary by plant and step: outages, availability, and changing costs and limits."""

from bisect import bisect_left, bisect_right
from datetime import datetime, timedelta

import numpy as np

from solver_core.io.tables import timeline
from solver_core.io.tables.layout import Column
from solver_core.io.tables.moments import NO_DAY, is_undated, parse_moment, plain_number
from solver_core.io.tables.sheet import quoted
from solver_core.io.tables.steps import Steps
from solver_core.io.tables.table import Table, index_by_name
from solver_core.io.tables.vocabulary import FIELDS, WIDE, key, split_unit
from solver_core.models.dispatch_rules import RAMPS
from solver_core.problem import Floats

Origin = tuple[Table, int, Column]


class Overrides:
    """The (K, T) `values` that tables give for each field, NaN elsewhere, and where each is."""

    def __init__(self, plants: list[str], p_max: Floats, steps: Steps) -> None:
        self.values: dict[str, Floats] = {}
        self.origins: dict[tuple[str, int, int], Origin] = {}
        self._plants, self._p_max, self._steps = index_by_name(plants), p_max, steps
        self._labels = {label: step for step, label in enumerate(steps.labels)}

    def read(self, table: Table) -> None:
        if table.is_wide:
            self._read_wide(table)
        else:
            self._read_long(table)

    def _read_long(self, table: Table) -> None:
        names = table.column("plant")
        columns = [each for each in table.layout.columns if each.field in (*WIDE, "ramp")]
        numbers = [table.quantities(column, blank=np.nan) for column in columns]
        spans = self._spans(table)
        for at, name in enumerate(table.cells(names)):
            plant = self._plant(table, name, at, names)
            if plant is None:
                continue
            for column, (values, relative) in zip(columns, numbers, strict=True):
                origin = (table, at, column)
                self._set(column.field or "", plant, spans[at], values[at], relative[at], origin)
            if not any(table.sheet.cell(table.rows[at], each.index) for each in columns):
                if "outage" in key(table.sheet.name) or ("from" in table and not columns):
                    self._set("p_max", plant, spans[at], 0.0, False, (table, at, names))
                elif not columns:
                    table.fault("there is no column of values, such as p_max or availability")
        if outside := sum(not span for span in spans):
            table.note(f"{outside} of its rows lie outside the forecast and are not used.")

    def _read_wide(self, table: Table) -> None:
        """A row holds until the next one, so hourly values serve a forecast of shorter steps."""
        when = timeline.time_column(table) or table.layout.columns[0]
        places = self._places(table, when, timeline.time_texts(table))
        if None in places:
            return
        starts = np.array(places, dtype=float)
        order = np.argsort(starts, kind="stable")
        last_gap = np.diff(starts[order])[-1] if len(order) > 1 else 1
        ends = np.append(starts[order][1:], starts.max() + last_gap)
        count = len(self._steps.labels)
        if starts.min() > 0 or ends[-1] <= count - 1:
            step = 0 if starts.min() > 0 else max(0, int(np.ceil(ends[-1])))
            table.fault(f"there is no row for {self._steps.labels[step]}", None, when)
        for at in order[1:][np.diff(starts[order]) == 0]:
            table.fault("this time comes twice", at, when)
        for column in table.others():
            name, unit = column.heading, column.unit or split_unit(table.sheet.name)[1]
            if name not in self._plants and split_unit(name)[1]:
                name, unit = split_unit(name)
            if (plant := self._plant(table, name, None, column)) is None:
                continue
            measured = Column(column.index, column.heading, unit=unit)
            values, relative = table.quantities(measured, FIELDS[table.role].kind)
            for at, end in zip(order, ends, strict=True):
                span = range(max(0, int(np.ceil(starts[at]))), min(count, int(np.ceil(end))))
                self._set(table.role, plant, span, values[at], relative[at], (table, at, column))

    def _set(
        self, field: str, plant: int, span: range, value: float, relative: bool, origin: Origin
    ) -> None:
        table, at, column = origin
        if np.isnan(value):
            return
        if field == "availability":
            if not 0 <= value <= 1:
                cause = f"an availability lies between 0 and 1 (or 100%), and this is {value:g}"
                table.fault(f"{cause}; for MW, name the column or table p_max", at, column)
                return
            field, relative = "p_max", True
        value = value * self._p_max[plant] if relative else value
        for name in RAMPS if field == "ramp" else (field,):
            if name not in self.values:
                self.values[name] = np.full((len(self._p_max), len(self._steps.labels)), np.nan)
            for step in span:
                if (name, plant, step) in self.origins and self.values[name][plant, step] != value:
                    other, row, _ = self.origins[name, plant, step]
                    place = f"{other.sheet.title}, row {other.sheet.line(other.rows[row])}"
                    table.fault(f"{place} gives another {name} for this plant and time", at, column)
                    break
                self.values[name][plant, step] = value
                self.origins[name, plant, step] = origin

    def _find(self, name: str) -> int | None:
        return self._plants.get(name, self._plants.get(key(name)))

    def _plant(self, table: Table, name: str, at: int | None, column: Column) -> int | None:
        plant = self._find(name)
        if plant is None:
            cause = f"the plants table has no {quoted(name)}" if name else "the plant is missing"
            table.fault(cause, at, column)
        return plant

    def _spans(self, table: Table) -> list[range]:
        """The steps that each row is about."""
        count = len(self._steps.labels)
        if "to" not in table:
            when = timeline.time_column(table) or table.column("from")
            texts = table.cells(when) if when.field == "from" else timeline.time_texts(table)
            spans = []
            for at, place in enumerate(self._places(table, when, texts)):
                inside = place is not None and 0 <= place < count
                if place is not None and inside and place % 1:
                    table.fault(f"no step of the forecast starts at {texts[at]}", at, when)
                open_end = when.field == "from" and place is not None
                first = max(0, int(place or 0))
                spans.append(range(first, count if open_end else first + inside))
            return spans
        first_column, last_column = table.column("from"), table.column("to")
        firsts = self._places(table, first_column, table.cells(first_column), blank=-np.inf)
        lasts = self._places(table, last_column, table.cells(last_column), blank=np.inf)
        spans = []
        for at, (start, end, text) in enumerate(
            zip(firsts, lasts, table.cells(last_column), strict=True)
        ):
            if start is None or end is None:
                spans.append(range(0))
                continue
            end += bool(text) and parse_moment(text, True) is None and ":" not in text
            if end <= start:
                table.fault("it must end later than it begins", at, last_column)
            spans.append(range(int(np.clip(start, 0, count)), int(np.ceil(np.clip(end, 0, count)))))
        table.note("a row holds in every step that it touches; a step number under 'to' counts in.")
        return spans

    def _places(
        self, table: Table, column: Column, texts: list[str], blank: float | None = None
    ) -> list[float | None]:
        """Where each time lies, counted in steps from the start: 1.5 is halfway through step 2."""
        known: dict[str, float | None] = {"": blank} | self._labels
        if not self._labels.keys() >= set(texts) - {""}:
            order = self._day_first(table, texts)
            zone = timeline.zone_of(table, column)
            for text in set(texts) - known.keys():
                moment = parse_moment(text, order)
                if moment and zone and not moment.tzinfo and not is_undated(moment):
                    moment = timeline.fixed(moment.replace(tzinfo=zone))
                known[text] = self._place(moment) if moment else self._numbered(text)
        for at, text in enumerate(texts):
            if known[text] is None:
                cause = f"{quoted(text)} is no time of the forecast" if text else "it needs a time"
                table.fault(f"{cause}; write it like {quoted(self._steps.labels[0])}", at, column)
        return [known[text] for text in texts]

    def _day_first(self, table: Table, texts: list[str]) -> bool:
        """The order under which the times lie nearest to the forecast."""

        def distance(day_first: bool) -> float:
            moments = filter(None, (parse_moment(text, day_first) for text in set(texts)))
            places = [abs(place) for each in moments if (place := self._place(each)) is not None]
            return sum(places) - 1e12 * len(places)

        chosen = table.report.options.day_first
        return min((True, False), key=distance) if chosen is None else chosen

    def _numbered(self, text: str) -> float | None:
        number, first = plain_number(text), plain_number(self._steps.labels[0])
        if number is None or number % 1:
            return None
        if self._steps.starts or first is None:
            return number - 1 if number >= 1 else None
        counted = [plain_number(label) for label in self._steps.labels]
        return number - first if counted == [first + at for at in range(len(counted))] else None

    def _place(self, moment: datetime) -> float | None:
        places = [self._place_among(starts, moment) for starts in self._steps.starts]
        return min((place for place in places if place is not None), key=abs, default=None)

    def _place_among(self, starts: list[datetime], moment: datetime) -> float | None:
        first, last = starts[0], starts[-1]
        if is_undated(moment) and (is_undated(first) or first.date() == last.date()):
            moment += first.date() - NO_DAY
            if moment.tzinfo == first.tzinfo and last.date() > first.date() and moment < first:
                moment += timeline.DAY
        if is_undated(moment) != is_undated(first) or (moment.tzinfo and not first.tzinfo):
            return None
        if first.tzinfo and not moment.tzinfo:
            walls = [start.replace(tzinfo=None) for start in starts]
            if walls.count(moment) > 1:
                return None
            beside = starts[min(bisect_left(walls, moment), len(starts) - 1)]
            moment = moment.replace(tzinfo=beside.tzinfo)
        step = max(0, bisect_right(starts, moment) - 1)
        return step + (moment - starts[step]) / timedelta(minutes=self._steps.minutes[step])
