"""Puts the front and weight views into the window."""

from moqp_gui.views.linked import FrontView, WeightView
from moqp_gui.window import MainWindow


def install(window: MainWindow) -> None:
    window.front_card.add(FrontView(window.state, "Surface", window.front_overlays))
    window.weight_card.add(WeightView(window.state, "Weights", window.weight_overlays))
