"""Problem files: the offers that opening one can lead to, and saving one."""

import re
from pathlib import Path

from PySide6.QtWidgets import QFileDialog

import solver_core
from moqp_gui.messages import show_message
from moqp_gui.opening import Options
from moqp_gui.window import MainWindow
from solver_core.io.draft import IntegerVariablesError
from solver_core.io.mps.reader import has_unused_objectives

_KEY = "further objectives"
_FILTERS = {"Problem file (*.json)": "json", "MPS (*.mps *.qps *.mop *.gz)": "mps"}


class ProblemFiles:
    def __init__(self, window: MainWindow) -> None:
        self._window = window
        self._options: dict[tuple[Path, ...], Options] = {}
        window.opener.path_handlers.insert(0, self._remember)
        window.opener.failure_handlers.append(self._offer_relaxation)
        window.state.opened.connect(self._offer_objectives)
        window.add_action(
            "Export",
            "&Problem as JSON or MPS…",
            self._choose_file,
            tip="Write the problem, as it is now, for scripts and other solvers",
            enabled=lambda: window.state.problem,
            section=90,
        )

    def save(self, path: Path) -> None:
        window, problem = self._window, self._window.state.problem
        assert problem is not None
        window.workers.submit(
            lambda: solver_core.save(problem, path),
            lambda _: window.say(f"Saved the problem as {path.name}"),
            lambda error: window.report(error, "The problem was not saved"),
            essential=True,
        )

    def _remember(self, paths: list[Path], options: Options) -> bool:
        """Opening a file again for one more option must keep those that it was opened with."""
        self._options[tuple(paths)] = options
        return False

    def _offer_relaxation(self, error: Exception, paths: list[Path], options: Options) -> bool:
        if not isinstance(error, IntegerVariablesError):
            return False
        relaxed = options | {"relax_integers": True}
        show_message(
            self._window,
            f"Could not open {paths[0].name}",
            f"{paths[0].name}, line {error.line}: {error.refusal}.\n\n"
            "The relaxation reads them as continuous. Its plans may give them values that the "
            "original model forbids, and no plan of the original model is better.",
            buttons={"Open the &relaxation": lambda: self._window.opener.open(paths, **relaxed)},
        )
        return True

    def _offer_objectives(self) -> None:
        window, state = self._window, self._window.state
        window.notices.clear(_KEY)
        paths = state.sources
        if state.problem and has_unused_objectives(state.problem) and paths in self._options:
            options = self._options[paths] | {"all_objectives": True}
            window.notices.post(
                _KEY,
                "This file has further N rows, which may be meant as objectives.",
                buttons={"Use them as objectives": lambda: window.opener.open(paths, **options)},
            )

    def _choose_file(self) -> None:
        state = self._window.state
        assert state.problem is not None
        folder = state.sources[0].parent if state.sources else Path()
        dialog = QFileDialog(self._window, "Save the problem", str(folder))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilters(list(_FILTERS))
        dialog.setDefaultSuffix("json")
        dialog.selectFile(re.sub(r"[^\w\- ]+", "_", state.problem.name)[:60])
        dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(_FILTERS[chosen]))
        dialog.fileSelected.connect(lambda name: self.save(Path(name)))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()


def install(window: MainWindow) -> ProblemFiles:
    return ProblemFiles(window)
