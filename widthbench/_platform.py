"""Which systems widthbench runs on."""

import sys
from importlib.util import find_spec


def refusal() -> str | None:
    """Runs are forked, and locks and limits are those of POSIX."""
    if sys.platform == "win32" or find_spec("fcntl") is None:
        return "widthbench needs Linux or macOS: on Windows, install and run it inside WSL (wsl --install)"
    return None
