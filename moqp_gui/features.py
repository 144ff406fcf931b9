"""The list of features. Each is a module of `moqp_gui` with a function `install(window)`."""

from importlib import import_module

from moqp_gui.window import MainWindow

FEATURES = (
    "frame.appearance",
    "frame.files",
    "frame.welcome",
    "frame.editing",
    "frame.run_controls",
    "frame.replay",
    "frame.status",
    "frame.help",
    "views.feature",
    "details.feature",
    # Further features follow, one a line. Panels appear in the right-hand column in this order.
    "search.feature",
    "modelling.objectives",
    "modelling.explanations",
    "modelling.files",
    "modelling.limits_tab",
    "spreadsheets.feature",
    "keeping.studies",
    "keeping.recovery",
    "keeping.exporting",
    "keeping.copying",
    "operating.feature",
)


def build_window() -> MainWindow:
    """The main window with every feature installed, not yet shown."""
    window = MainWindow()
    for name in FEATURES:
        window.features[name] = import_module(f"moqp_gui.{name}").install(window)
    window.commands.refresh()
    return window
