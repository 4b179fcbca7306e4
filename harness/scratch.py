"""Temporary folders that do not outlast their command, however it ends.

The owner of a folder holds a lock in it, which the system releases even after `kill -9`. So a later command can tell
the abandoned folders from those in use, and removes them.
"""

import fcntl
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from types import FrameType

from widthbench._base.signals import is_put_off

_PREFIX, _LOCK, _FILES = "widthbench-", "in-use", "files"


@contextmanager
def scratch_folder(parent: Path | None = None) -> Iterator[Path]:
    """Yield an empty folder. It lies in the system's temporary one, or hidden in the parent."""
    if parent:
        sweep(parent)
    with unwinding_on_signals(), ExitStack() as stack:
        home = Path(tempfile.mkdtemp(prefix=f".{_PREFIX}" if parent else _PREFIX, dir=parent)).absolute()
        stack.callback(_remove, home)
        # The lock gets its name only when it is held, so that a new folder never looks abandoned.
        lock = stack.enter_context((home / "new").open("wb", buffering=0))
        with suppress(OSError):
            fcntl.flock(lock, fcntl.LOCK_EX)
            (home / "new").rename(home / _LOCK)
        if parent:
            (home / ".gitignore").write_text("*\n")
        (home / _FILES).mkdir()
        yield home / _FILES


def sweep(parent: Path | None = None) -> list[Path]:
    """Remove the user's abandoned scratch folders in a folder, and return those that are in use."""
    in_use = []
    with suppress(OSError), os.scandir(parent or tempfile.gettempdir()) as entries:
        for entry in entries:
            if entry.name.startswith((_PREFIX, f".{_PREFIX}")) and entry.is_dir(follow_symlinks=False):
                try:
                    with Path(entry, _LOCK).open("rb") as lock:
                        fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
                    if entry.stat().st_uid == os.getuid():
                        _remove(Path(entry))
                except BlockingIOError:
                    in_use.append(Path(entry, _FILES))
                except OSError:
                    continue
    return in_use


@contextmanager
def unwinding_on_signals() -> Iterator[None]:
    """Where SIGTERM or SIGHUP would end the process at once, have it leave the block first, as Ctrl-C does."""
    caught: list[int] = []

    def interrupt(number: int, frame: FrameType | None) -> None:
        # A closing terminal sends SIGHUP twice, and the second must not interrupt the clearing up.
        if not caught and not is_put_off(number, frame):
            caught.append(number)
            raise KeyboardInterrupt

    may_handle = threading.current_thread() is threading.main_thread()
    fatal = [one for one in (signal.SIGTERM, signal.SIGHUP) if may_handle and signal.getsignal(one) == signal.SIG_DFL]
    for number in fatal:
        signal.signal(number, interrupt)
    try:
        yield
    finally:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)
        if caught:
            signal.raise_signal(caught[0])


def _remove(home: Path) -> None:
    """Remove the lock last, so that another command finishes the work if this one is killed meanwhile."""
    shutil.rmtree(home / _FILES, ignore_errors=True)
    # Some builds leave read-only folders.
    for place, folders, _ in os.walk(home):
        for folder in (Path(place, name) for name in folders):
            with suppress(OSError):
                if not folder.is_symlink():
                    folder.chmod(0o700)
    shutil.rmtree(home, ignore_errors=True)
