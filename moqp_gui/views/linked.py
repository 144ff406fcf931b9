"""Views in which the points of the front can be hovered and picked."""

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from moqp_gui.state import State
from moqp_gui.views.canvas import Canvas
from moqp_gui.views.overlay import Overlay, Projection
from solver_core.problem import Floats


class LinkedView(Canvas):
    def __init__(self, state: State, title: str, overlays: list[Overlay]) -> None:
        super().__init__(state, title)
        self.overlays = overlays
        self._holder: Overlay | None = None
        self.setMouseTracking(True)
        state.shown_changed.connect(self.invalidate)

    def empty_text(self) -> str | None:
        return "No front yet." if self.state.shown is None else None

    def paint_scene(self, painter: QPainter) -> None:
        pass

    def paint_marks(self, painter: QPainter) -> None:
        for overlay in self.overlays:
            painter.save()
            overlay.paint(self, painter)
            painter.restore()


class FrontView(LinkedView):
    """A picture of objective space."""

    def projections(self) -> list[Projection]:
        """Its pictures of objective space; none while it is empty."""
        return []

    def projection_at(self, point: QPointF) -> Projection | None:
        return next((each for each in self.projections() if each.rect.contains(point)), None)

    def point_at(self, point: QPointF) -> int | None:
        """The solved front point drawn at or near `point`."""
        return None


class WeightView(LinkedView):
    def place(self, weights: Floats) -> Floats:
        """Pixels (…, 2) for weights (…, p) on the raw objectives, such as `Plan.weights`."""
        return np.zeros((*weights.shape[:-1], 2))
