"""A few hundred random things that a user might do, in a process of its own."""

import random
import subprocess
import sys
import threading
from pathlib import Path

from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QMenu, QToolButton

from moqp_gui import app
from moqp_gui.running import RunOptions
from moqp_gui.views.canvas import Canvas
from tests.gui.driving import drag, menu_actions, scroll

KEYS = [Qt.Key.Key_Left, Qt.Key.Key_Up, Qt.Key.Key_Right, Qt.Key.Key_Space, Qt.Key.Key_1]
MODIFIERS = [
    Qt.KeyboardModifier(0),
    Qt.KeyboardModifier.ShiftModifier,
    Qt.KeyboardModifier.ControlModifier,
]


def test_random_use_ends_with_no_exception_no_thread_and_status_0(tmp_path, monkeypatch):
    monkeypatch.setenv("MOQP_HOME", str(tmp_path))
    command = [sys.executable, "-m", "tests.gui.test_random_use", "1", "300"]
    ended = subprocess.run(
        command, cwd=Path(__file__).parents[2], capture_output=True, text=True, timeout=600
    )
    log = tmp_path / "moqp.log"
    assert not log.exists(), log.read_text(encoding="utf-8")
    assert "Traceback" not in ended.stderr, ended.stderr
    assert (ended.returncode, ended.stdout.splitlines()[-1]) == (0, "300 actions, 1 thread")


def act_at_random(window, rng):
    view = rng.choice(
        [each for each in window.findChildren(Canvas) if each.isVisible()] or [window]
    )
    a, b = (QPoint(rng.randrange(1, view.width()), rng.randrange(1, view.height())) for _ in "ab")
    rng.choices(
        [
            lambda: trigger_command(window, rng),
            lambda: press_button(window, rng),
            lambda: QTest.mouseMove(view, a),
            lambda: QTest.mouseClick(view, Qt.MouseButton.LeftButton, pos=a),
            lambda: QTest.mouseDClick(view, Qt.MouseButton.LeftButton, pos=a),
            lambda: drag(view, a, b, rng.choice(MODIFIERS), steps=2),
            lambda: scroll(view, a, rng.randint(-4, 8)),
            lambda: QTest.keyClick(view, rng.choice(KEYS), rng.choice(MODIFIERS[:2])),
            lambda: window.resize(rng.randint(700, 1500), rng.randint(400, 900)),
        ],
        weights=[14, 4, 2, 2, 1, 3, 2, 2, 0.5],
    )[0]()


def trigger_command(window, rng):
    for menu in window.findChildren(QMenu):
        if not isinstance(menu.parent(), QMenu):
            menu.aboutToShow.emit()
    commands = [each for each in menu_actions(window.menuBar()) if each.text() != "&Quit"]
    rng.choice([each for each in commands if each.isEnabled() and each.isVisible()]).trigger()


def press_button(window, rng):
    buttons = [each for each in window.findChildren(QAbstractButton) if each.isVisible()]
    buttons = [b for b in buttons if not isinstance(b, QToolButton) or b.popupMode().value == 0]
    QTest.mouseClick(rng.choice(buttons), Qt.MouseButton.LeftButton)


def cancel_dialogs():
    for each in QApplication.topLevelWidgets():
        if each.isVisible() and isinstance(each, QDialog | QMenu):
            each.close()


def wait(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def use(window, seed, count):
    rng, canceller = random.Random(seed), QTimer(interval=30, timeout=cancel_dialogs)
    canceller.start()
    window.guards.clear()
    window.runner.configure(RunOptions(points=60))
    while window.state.front is None:
        wait(20)
    for _ in range(count):
        try:
            act_at_random(window, rng)
        except Exception as error:
            window.report(error)
        wait(rng.choice([0, 0, 5, 25]))
    window.close()
    window.workers.join(120)
    print(f"{count} actions, {threading.active_count()} thread", flush=True)
    QApplication.quit()


if __name__ == "__main__":
    build = app.build_window

    def build_used():
        window = build()
        QTimer.singleShot(0, lambda: use(window, *map(int, sys.argv[1:])))
        return window

    app.build_window = build_used
    sys.exit(app.run([], example="dispatch"))
