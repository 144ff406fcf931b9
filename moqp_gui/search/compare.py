"""The Compare tab: the pinned plans side by side, and how they differ by plant."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QGridLayout, QHBoxLayout, QHeaderView, QWidget

from moqp_gui.formatting import number
from moqp_gui.messages import plain_label
from moqp_gui.search.gauges import gauges
from moqp_gui.search.pins import Pins
from moqp_gui.state import State
from moqp_gui.table_view import CellModel, CopyableTable
from solver_core.models.dispatch import Dispatch
from solver_core.navigation import Difference, Pin, differences

_LONGEST_NAME = 22
_UNPINNED = "Selected, not pinned"


class CompareTab(QWidget):
    """One plan is the reference. A selected plan that is not pinned has a column too."""

    def __init__(self, state: State, pins: Pins) -> None:
        super().__init__()
        self._state, self._pins = state, pins
        self.reference = QComboBox()
        self.reference.setAccessibleName("Plan to measure differences from")
        self.reference.setMinimumContentsLength(16)
        self.reference.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.objectives = CopyableTable("Objectives of the pinned plans")
        self.plants = CopyableTable("Differences between the pinned plans")
        self._values, self._changes = CellModel(self), CellModel(self)
        self._caption = plain_label(role="muted")
        self._caption.setMinimumWidth(1)
        choice = QHBoxLayout()
        choice.addWidget(plain_label("Differences from", role="muted"))
        choice.addWidget(self.reference)
        choice.addStretch()
        grid = QGridLayout(self)
        grid.setContentsMargins(10, 4, 4, 2)
        grid.setHorizontalSpacing(16)
        grid.setVerticalSpacing(2)
        grid.addLayout(choice, 0, 0)
        grid.addWidget(self._caption, 0, 1)
        tables = ((self.objectives, self._values), (self.plants, self._changes))
        for column, (table, model) in enumerate(tables):
            table.setModel(model)
            table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
            table.verticalHeader().setMaximumWidth(190)
            table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
            grid.addWidget(table, 1, column)
            grid.setColumnStretch(column, 1)
        pins.changed.connect(self._list_pins)
        state.selection_changed.connect(self._refresh)
        self.reference.activated.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _list_pins(self) -> None:
        before, names = self.reference.currentText(), [pin.name for pin in self._pins.all]
        self.reference.clear()
        self.reference.addItems(names)
        self.reference.setCurrentIndex(names.index(before) if before in names else 0)
        self._refresh()

    def _refresh(self) -> None:
        pins, plan = list(self._pins.all), self._state.plan
        if not self.isVisible() or not pins or pins[0].plan.problem is not self._state.problem:
            return
        reference = pins[max(0, self.reference.currentIndex())]
        if plan is not None and not any((plan.x == pin.plan.x).all() for pin in pins):
            pins.append(Pin(_UNPINNED, plan))
        self._show_objectives(pins, reference)
        self._show_plants([pin for pin in pins if pin is not reference], reference)

    def _show_objectives(self, pins: list[Pin], reference: Pin) -> None:
        every = gauges(self._state)

        def cell(row: int, column: int) -> str | float:
            gauge, pin = every[row // 2], pins[column]
            value, base = (gauge.reading(p.plan.values[row // 2]) for p in (pin, reference))
            if row % 2 == 0:
                return value
            if pin is reference:
                return ""
            size = number(abs(value - base), gauge.span, 4)
            better = gauge.objective.sign * (value - base) < 0
            sign = "+" if value > base else "−"
            return "the same" if size == "0" else f"{sign}{size} {'better' if better else 'worse'}"

        rows = [name for gauge in every for name in (gauge.title, "   difference")]
        self._values.fill([_short(pin.name) for pin in pins], rows, cell)

    def _show_plants(self, others: list[Pin], reference: Pin) -> None:
        """The plants that differ most in any plan come first."""
        plan = reference.plan
        found = [{d.name: d for d in differences(plan, pin.plan)} for pin in others]
        base = differences(plan, plan)
        base.sort(key=lambda d: -max((abs(each[d.name].largest) for each in found), default=0))
        stepped = any(each.first.size > 1 for each in base)
        kinds = ("mean", "largest") if stepped else ("mean",)
        size = float(abs(plan.x).max()) or 1.0
        self._changes.decimals = 1 if size >= 100 else 4 if size >= 0.01 else None
        columns = [(each, kind) for each in found for kind in kinds]

        def cell(row: int, column: int) -> float:
            if column == 0:
                return float(base[row].first.mean())
            by_name, kind = columns[column - 1]
            return float(getattr(by_name[base[row].name], kind))

        words = {"mean": "Δ mean" if stepped else "Δ", "largest": "Δ largest"}
        headers = [f"{_short(reference.name)}\n{'mean' if stepped else 'value'}"]
        headers += [f"{_short(pin.name)}\n{words[kind]}" for pin in others for kind in kinds]
        self._changes.fill(headers, list(map(_row_name, base)), cell)
        what = "Output by plant" if isinstance(plan.problem.model, Dispatch) else "By variable"
        self._caption.setText(f"{what}, the largest difference (Δ) first")


def _row_name(difference: Difference) -> str:
    return f"{difference.name} ({difference.unit})" if difference.unit else difference.name


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
