"""The states of a search in order, with a place among them for undo and redo."""

from collections.abc import Sequence

from solver_core.errors import InputError
from solver_core.navigation.state import SearchState

MAX_STATES = 1000
_MAX_NUMBERS = 2_000_000
"""Of the variables of all states together, so that a large problem's study stays quick to save."""
_LEAST_STATES = 30


class History:
    """`states` is replaced, never changed, so another thread may keep reading an old one."""

    def __init__(self, states: Sequence[SearchState] = (), position: int = -1) -> None:
        self.states = tuple(states)
        self.position = position
        self.gesture_start: SearchState | None = None
        """The state before the present gesture, once that has made an entry."""
        self._in_gesture = False

    def add(self, state: SearchState) -> None:
        """Drop what was undone. The oldest states go when there are too many."""
        if self.gesture_start is not None:
            past = self.states[: self.position]
        else:
            past = self.states[: self.position + 1]
            if self._in_gesture and past:
                self.gesture_start = past[-1]
        room = min(MAX_STATES, max(_LEAST_STATES, _MAX_NUMBERS // state.x.size))
        self.states = (*past, state)[-room:]
        self.position = len(self.states) - 1

    def amend(self, state: SearchState) -> None:
        """Replace the present state, for a change that is not worth an undo."""
        self.states = (*self.states[: self.position], state, *self.states[self.position + 1 :])

    def go_to(self, index: int) -> None:
        if index not in range(len(self.states)):
            raise InputError(f"the history has {len(self.states)} states, and none at {index!r}")
        self.position, self.gesture_start = int(index), None

    def set_gesture(self, on: bool) -> None:
        self._in_gesture, self.gesture_start = on, None
