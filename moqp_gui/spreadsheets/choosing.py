"""The file dialogs for tables. They return at once and call back."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from solver_core.io.tables.files import EXTENSIONS

_SUFFIXES = {"Excel workbook (*.xlsx)": "xlsx", "New folder of CSV files (*)": ""}


def choose_tables(parent: QWidget, folder: Path, then: Callable[[list[Path]], object]) -> None:
    dialog = QFileDialog(parent, "Import tables", str(folder))
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    dialog.setNameFilter(f"Tables ({' '.join(f'*{each}' for each in EXTENSIONS)})")
    dialog.filesSelected.connect(lambda names: then([Path(name) for name in names]))
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


def choose_target(
    parent: QWidget, title: str, suggested: Path, then: Callable[[Path], object]
) -> None:
    dialog = QFileDialog(parent, title, str(suggested.parent))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(_SUFFIXES))
    dialog.setDefaultSuffix("xlsx")
    dialog.selectFile(suggested.name)
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(_SUFFIXES[chosen]))
    dialog.fileSelected.connect(lambda name: then(Path(name)))
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
