"""Switching objectives on and off, holding demand, and the way to the objectives dialog."""

from collections.abc import Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

from PySide6.QtGui import QAction

from moqp_gui.formatting import menu_text
from moqp_gui.window import MainWindow
from solver_core import InputError, Problem
from solver_core.models.dispatch import Dispatch
from solver_core.models.variants import Variant

_REBUILT_KEY = "rebuilt"
_REBUILT = (
    "The dispatch was built again from its tables, without the study's changes to objectives "
    "and constraints. Undo brings them back."
)


class Objectives:
    def __init__(self, window: MainWindow) -> None:
        self._window = window
        # Undo brings back an earlier problem object, and with it the choices that made it.
        self._variants: WeakKeyDictionary[Problem, Variant] = WeakKeyDictionary()
        self.menu = window.commands.add_menu("Problem", "&Switch objectives", section=30)
        self.menu.setEnabled(False)
        self.menu.aboutToShow.connect(self._fill_menu)
        window.add_action(
            "Problem",
            "&Objectives and constraints…",
            self.open_dialog,
            shortcut="Ctrl+J",
            tip="Switch objectives, limit them, or turn constraints into objectives and back",
            enabled=lambda: window.state.problem,
            section=30,
        )
        self._hold = window.add_action(
            "Problem",
            "&Hold demand exactly",
            self._toggle_hold,
            tip="Meet demand at every step, instead of weighing the demand error",
            enabled=lambda: window.state.dispatch,
            checkable=True,
            section=30,
        )
        window.state.problem_changed.connect(self._show_problem)
        window.state.opened.connect(lambda: window.notices.clear(_REBUILT_KEY))

    @property
    def variant(self) -> Variant:
        problem = self._window.state.problem
        assert problem is not None
        return self._variants.get(problem) or Variant.of(problem)

    def variant_on(self, dispatch: Dispatch) -> Variant:
        """The present choices on these tables. Those that came in a study cannot be carried."""
        variant = self.variant
        if isinstance(variant.source, Problem):
            self._window.notices.post(_REBUILT_KEY, _REBUILT, warning=True)
            return Variant.of(dispatch.problem())
        if variant.source.co2 is None:
            # Filling in the co2 column offers that objective, but does not switch it on.
            variant = variant.switched("co2", False)
        return replace(variant, source=dispatch)

    def apply(self, variant: Variant, text: str = "Change objectives") -> None:
        """Show the variant as a step that can be undone. Raises InputError if it is no problem."""
        problem = variant.problem()
        if problem is not variant.source:
            self._variants[problem] = variant
        self._window.edit_problem(problem, text)

    def open_dialog(self, unbounded: Sequence[str] = ()) -> None:
        from moqp_gui.modelling.objectives_dialog import ObjectivesDialog

        dialog = ObjectivesDialog(self._window, self.variant, self.apply, unbounded)
        self._window.state.problem_changed.connect(dialog.reject)
        dialog.open()

    def _show_problem(self) -> None:
        dispatch = self._window.state.dispatch
        self.menu.setEnabled(True)
        self._hold.setChecked(dispatch is not None and dispatch.hold_demand)

    def _fill_menu(self) -> None:
        problem = self._window.state.problem
        self.menu.clear()
        for objective in self.variant.candidates() if problem else ():
            action = QAction(menu_text(objective.name), self.menu, checkable=True)
            action.setChecked(problem is not None and objective.name in problem.objective_names)
            action.toggled.connect(lambda on, name=objective.name: self._switch(name, on))
            self.menu.addAction(action)

    def _switch(self, name: str, on: bool) -> None:
        self._try(self.variant.switched(name, on), f"Switch {name} {'on' if on else 'off'}")

    def _toggle_hold(self) -> None:
        dispatch, hold = self._window.state.dispatch, self._hold.isChecked()
        assert dispatch is not None
        variant = self.variant_on(dispatch)
        self._try(replace(variant, hold_demand=hold), "Hold demand" if hold else "Release demand")

    def _try(self, variant: Variant, text: str) -> None:
        try:
            self.apply(variant, text)
        except InputError as error:
            self._show_problem()
            self._window.report(error, "The objectives were not changed")


def install(window: MainWindow) -> Objectives:
    return Objectives(window)
