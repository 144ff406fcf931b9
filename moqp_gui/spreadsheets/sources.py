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
    variant = objectives.variant
    if isinstance(source, Dispatch) and isinstance(variant.source, Problem):
        variant = variant.of(source.problem())
        window.say("The dispatch was built again from its tables, without other edits.")
    elif isinstance(variant.source, Dispatch) and variant.source.co2 is None:
        # Filling in the co2 column offers that objective, but does not switch it on.
        variant = variant.switched("co2", False)
    objectives.apply(replace(variant, source=source), text)


def _objectives(window: MainWindow) -> Objectives:
    objectives = window.features["modelling.objectives"]
    assert isinstance(objectives, Objectives)
    return objectives
