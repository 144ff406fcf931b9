"""The data behind the open problem, apart from the user's choice of objectives."""

from dataclasses import replace
from typing import TypeAlias

from moqp_gui.modelling.objectives import Objectives
from moqp_gui.window import MainWindow
from solver_core import Problem
from solver_core.models.dispatch import Dispatch

Source: TypeAlias = Dispatch | Problem


def source_of(window: MainWindow) -> Source:
    source = _objectives(window).variant.source
    model = source.model if isinstance(source, Problem) else source
    return model if isinstance(model, Dispatch) else source


def change_source(window: MainWindow, source: Source, text: str) -> None:
    """Put other data under the same choice of objectives, as a step that can be undone."""
    objectives = _objectives(window)
    if isinstance(source, Dispatch):
        objectives.apply(objectives.variant_on(source), text)
    else:
        objectives.apply(replace(objectives.variant, source=source), text)


def _objectives(window: MainWindow) -> Objectives:
    objectives = window.features["modelling.objectives"]
    assert isinstance(objectives, Objectives)
    return objectives
