"""Where the window stands on its forecast, and the moves from there. It has no widget."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand

from moqp_gui.shell.formatting import short_times
from moqp_gui.shell.replanning.warm_start import WarmStart
from moqp_gui.shell.window import MainWindow
from solver_core import Front, InputError, Plan, Problem, navigation
from solver_core.models.power import Dispatch
from solver_core.navigation import Intent, carry
from solver_core.operations.forecasts import Update
from solver_core.operations.realised import Realised
from solver_core.operations.rolling import Rolling, Step, dispatch_in, forecast_in
from solver_core.operations.saving import progress_to_data
from solver_core.operations.wording import carried_in_words
from solver_core.solving.weighted import solve

Move = Callable[[Rolling, Plan | None], Update | None]
"""Runs on a worker, with the chosen plan. None leaves everything as it is."""
_LANE = "operating"


@dataclass(frozen=True, eq=False)
class Stand:
    """One moment of planning, which Undo can bring back."""

    rolling: Rolling
    problem: Problem
    intent: Intent
    sources: tuple[Path, ...]
    words: str = ""


def planner_of(window: MainWindow) -> "Planner":
    return window.findChild(Planner) or Planner(window)


class Planner(QObject):
    changed = Signal()

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._state = window, window.state
        self._warm_start = WarmStart(window)
        self._rolling: Rolling | None = None
        self._known: WeakKeyDictionary[Problem, Rolling] = WeakKeyDictionary()
        """Undo brings back an earlier problem, and with it the forecast that it was cut from."""
        self._entering = False
        self.realised = Realised()
        self.previous: tuple[Front, Plan | None] | None = None
        """The front before the last move, and the plan that was chosen on it."""
        self.busy = False
        self._state.opened.connect(self._forget)
        self._limits = self._state.front_limits
        self._state.problem_changed.connect(self._follow_problem)
        window.runner.halted.connect(self._give_up)
        self._state.intent_changed.connect(self._follow_limits)

    @property
    def dispatch(self) -> Dispatch | None:
        return self._state.dispatch

    @property
    def rolling(self) -> Rolling | None:
        """None unless a dispatch is open."""
        problem, dispatch, last = self._state.problem, self.dispatch, self._rolling
        if problem is None or dispatch is None:
            return None
        if problem not in self._known:
            if last is None or last.is_whole:
                self._known[problem] = Rolling.begin(dispatch)
            else:
                self._known[problem] = last.edited(dispatch) if last.remaining else last
        self._rolling = self._known[problem]
        return self._rolling

    def expect(self, problem: Problem, rolling: Rolling) -> None:
        """Say that `problem`, which is about to be shown, is the window of `rolling`."""
        model, forecast = dispatch_in(problem), rolling.forecast
        if (model.objectives, model.hold_demand) != (forecast.objectives, forecast.hold_demand):
            forecast = replace(forecast, objectives=model.objectives, hold_demand=model.hold_demand)
            rolling = replace(rolling, forecast=forecast)
        self._known[problem] = rolling

    @property
    def can_advance(self) -> bool:
        rolling = self.rolling
        return rolling is not None and rolling.remaining > 0 and self._state.plan is not None

    def advance(self, on_error: Callable[[Exception], object]) -> None:
        if self.can_advance:
            self.move("Advance", _advance, on_error)

    def move(
        self,
        title: str,
        move: Move,
        on_error: Callable[[Exception], object],
        on_done: Callable[[], object] = lambda: None,
        sources: tuple[Path, ...] | None = None,
    ) -> None:
        """Make a move that Undo names `title`, and propose a plan. A failure changes nothing."""
        rolling, state = self.rolling, self._state
        if rolling is None or state.problem is None or state.intent is None or self.busy:
            return
        here, chosen = Stand(rolling, state.problem, state.intent, state.sources), state.plan

        def arrive(found: tuple[Stand, list[Step]] | None) -> None:
            self._set_busy(False)
            if found is not None and state.intent is not None:
                there = found[0] if sources is None else replace(found[0], sources=sources)
                if state.intent is not here.intent:  # The user has steered or pinned meanwhile.
                    there = replace(there, intent=state.intent, words="")
                before = replace(here, intent=state.intent)
                state.undo_stack.push(_Command(self, title, before, there, found[1]))
            on_done()

        def fail(error: Exception) -> None:
            self._set_busy(False)
            on_error(error)

        self._set_busy(True)
        if not navigation.is_compiled():
            self._window.say("Compiling the search for this computer. That happens once.")
        self._window.workers.submit(
            lambda: _carry_out(here, move, chosen), arrive, fail, lane=_LANE
        )

    def enter(self, stand: Stand, *, forward: bool) -> None:
        """Show `stand`, with its plan at once and its front growing."""
        state = self._state
        self._known[stand.problem] = stand.rolling
        if stand.problem is not state.problem:
            ghost = forward and state.front is not None and state.front.converged.any()
            self.previous = (state.front, state.plan) if ghost and state.front else None
            self._entering = True
            try:
                previous = state.front if forward else None
                self._warm_start.show(stand.problem, stand.sources, stand.intent, previous)
            finally:
                self._entering = False
        self._tell(stand.words)
        state.set_modified()
        self.changed.emit()

    def to_data(self) -> dict[str, Any] | None:
        """What a study must keep besides the open problem, if anything."""
        rolling = self.rolling
        if rolling is None or (rolling.forecast is self.dispatch and not len(self.realised)):
            return None
        return progress_to_data(rolling, self.realised)

    def restore(self, rolling: Rolling, realised: Realised) -> None:
        """Take up saved work, of which the open problem is the present window."""
        dispatch = self.dispatch
        shape = (rolling.forecast.plants, rolling.horizon)
        if (
            self._state.problem is None
            or dispatch is None
            or shape != (dispatch.plants, dispatch.steps)
        ):
            raise InputError("the saved forecast does not belong to this problem")
        self._known[self._state.problem], self.realised = rolling, realised
        self.changed.emit()

    def _tell(self, words: str) -> None:
        if words:
            self._window.notices.post("replanned", words)
        else:
            self._window.notices.clear("replanned")

    def _set_busy(self, busy: bool) -> None:
        self.busy = busy
        self.changed.emit()

    def _give_up(self) -> None:
        self._window.workers.cancel(_LANE)
        self._set_busy(False)

    def _forget(self) -> None:
        self._rolling = None
        self._known.clear()
        self.realised = Realised()

    def _follow_limits(self) -> None:
        """The previous front is no match for one within other limits."""
        if self._limits != self._state.front_limits:
            self._limits, self.previous = self._state.front_limits, None

    def _follow_problem(self) -> None:
        self._window.workers.cancel(_LANE)
        self.busy, self._limits = False, self._state.front_limits
        if not self._entering:
            self.previous = None
            self._tell("")
            self.changed.emit()


def _advance(rolling: Rolling, plan: Plan | None) -> Update:
    assert plan is not None
    return Update(*rolling.advance(plan), f"Step {short_times([rolling.time])[0]} is applied.")


def _carry_out(here: Stand, move: Move, chosen: Plan | None) -> tuple[Stand, list[Step]] | None:
    forecast_in(here.problem)
    update = move(here.rolling, chosen)
    if update is None:
        return None
    rolling, words = update.rolling, [update.remark]
    if not rolling.remaining:
        words.append("It was the last of the forecast.")
        return replace(here, rolling=rolling, words=" ".join(words).strip()), update.applied
    if rolling.repeated:
        words.append("Past its end, the forecast's last step repeats.")
    intent = here.intent
    if len(rolling.problem.objectives) > 1:
        intent = carry(intent, rolling.problem)
        words += carried_in_words(here.intent, intent)
    else:
        solve(rolling.problem)  # A step that has no plan must fail before anything changes.
    text = " ".join(filter(None, words))
    return Stand(rolling, rolling.problem, intent, here.sources, text), update.applied


class _Command(QUndoCommand):
    def __init__(
        self, planner: Planner, title: str, before: Stand, after: Stand, applied: list[Step]
    ) -> None:
        super().__init__(title)
        self._planner, self._before, self._after, self._applied = planner, before, after, applied

    def redo(self) -> None:
        for step in self._applied:
            self._planner.realised.add(step)
        self._planner.enter(self._after, forward=True)

    def undo(self) -> None:
        steps = self._planner.realised.steps
        self._planner.realised = Realised(steps[: len(steps) - len(self._applied)])
        self._planner.enter(self._before, forward=False)
