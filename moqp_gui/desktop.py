"""What Qt needs from the system before a window can open: a display and some libraries.

Standard library only, because scripts/run.py imports this before anything is installed.
"""

import ctypes
import os
import shlex
import shutil
import subprocess
import sys

_LIBRARIES = {
    # library: its package for apt-get, and for pacman. RPM systems install by library name.
    "libEGL.so.1": ("libegl1", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd"),
    "libX11.so.6": ("libx11-6", "libx11"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libx11"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-render.so.0": ("libxcb-render0", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-shm.so.0": ("libxcb-shm0", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
}
FONT = "a font"


def has_display() -> bool:
    """Whether Qt has somewhere to draw. A platform that the user chose is taken on trust."""
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(os.environ.get(name) for name in names)


def missing_libraries() -> list[str]:
    """The system libraries that Qt's wheels for Linux need, and that cannot be loaded."""
    return [name for name in _LIBRARIES if sys.platform == "linux" and not _loads(name)]


def lacks_font() -> bool:
    if sys.platform != "linux":
        return False
    if shutil.which("fc-list") is None:
        folders = ("/usr/share/fonts", "/usr/local/share/fonts")
        return not any(files for folder in folders for _, _, files in os.walk(folder))
    return not subprocess.run(["fc-list"], capture_output=True, check=False).stdout


def install_commands(missing: list[str]) -> list[list[str]]:
    """What the administrator runs to get `missing`; nothing if the package manager is unknown."""
    libraries = [name for name in missing if name != FONT]

    def packages(names: list[str], font: str) -> list[str]:
        return [*dict.fromkeys(names), *([font] if FONT in missing else [])]

    if shutil.which("apt-get"):
        names = packages([_LIBRARIES[name][0] for name in libraries], "fonts-dejavu-core")
        return [["apt-get", "update"], ["apt-get", "install", "-y", *names]]
    if shutil.which("pacman"):
        names = packages([_LIBRARIES[name][1] for name in libraries], "ttf-dejavu")
        return [["pacman", "-S", "--needed", "--noconfirm", *names]]
    for manager, font in (("dnf", "dejavu-sans-fonts"), ("zypper", "dejavu-fonts")):
        if shutil.which(manager):
            names = packages([f"{name}()(64bit)" for name in libraries], font)
            return [[manager, "install", "-y", *names]]
    return []


def advice(missing: list[str]) -> str:
    """What is missing, and the exact command that installs it."""
    commands = " && ".join(f"sudo {shlex.join(each)}" for each in install_commands(missing))
    remedy = f"Install with:\n  {commands}" if commands else "Install with your package manager."
    return f"The window needs {', '.join(missing)}. {remedy}"


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
