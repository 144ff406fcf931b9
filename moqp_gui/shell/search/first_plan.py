"""A plan to look at while the recommended one of a large problem takes long."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QTimer

from moqp_gui.shell.runner import Phase
from moqp_gui.shell.window import MainWindow
from solver_core import Plan
from solver_core.solving.weighted import solve

_LANE = "first plan"
_WAIT_MS = 3000
"""Until then the recommended plan has the processor to itself."""


class FirstPlan(QObject):
    """It takes one solve: for the objective that bounds the region, or else for the first."""

    def __init__(self, window: MainWindow, show: Callable[[Plan], object]) -> None:
        super().__init__(window)
        self._window, self._show = window, show
        self.plan: Plan | None = None
        self.objective = ""
        """What `plan` is best in."""
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._solve)
        window.runner.changed.connect(self._follow_run)

    def _follow_run(self) -> None:
        state = self._window.state
        self._timer.stop()
        self._window.workers.cancel(_LANE)
        if self.plan is not state.plan:
            self.plan = None
        # After an edit the user has made a choice, for which no other plan may stand in.
        fresh = state.intent is not None and state.intent.state is None
        if self._window.runner.phase is Phase.WAITING and fresh and state.is_large:
            self._timer.start(_WAIT_MS)

    def _solve(self) -> None:
        state = self._window.state
        assert state.problem is not None
        names = state.problem.objective_names
        self.objective = next(iter(state.region), names[0])
        work = partial(solve, state.problem, [float(name == self.objective) for name in names])
        # A fault here comes up again in the search for the recommended plan, which reports it.
        self._window.workers.submit(work, self._arrive, lambda error: None, lane=_LANE)

    def _arrive(self, plan: Plan) -> None:
        if self._window.state.selection is None:
            self.plan = plan
            self._show(plan)
