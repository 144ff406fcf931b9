"""Puts the search into the window."""

from moqp_gui.search.access import Searching
from moqp_gui.window import MainWindow


def install(window: MainWindow) -> Searching:
    return Searching(window)
