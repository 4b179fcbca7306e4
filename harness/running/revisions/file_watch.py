"""Notes which files are opened in some folders, by any process. It needs Linux's inotify, and no privileges."""

import ctypes
import os
import struct
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

_LIBC = ctypes.CDLL(None, use_errno=True)
_CLOSE_WRITE, _OPEN, _CREATE, _IS_FOLDER = 0x8, 0x20, 0x100, 0x40000000
_EVENT = struct.Struct("iIII")


class FileWatch:
    """Making one raises OSError where the system cannot watch, or cannot watch so many folders."""

    def __init__(self, folders: Iterable[Path]) -> None:
        if not hasattr(_LIBC, "inotify_init1"):
            raise OSError("only Linux can do that")
        self._descriptor = _LIBC.inotify_init1(os.O_NONBLOCK | os.O_CLOEXEC)
        if self._descriptor < 0:
            raise OSError("the limit fs.inotify.max_user_instances is reached")
        self._folders: dict[int, Path] = {}
        for folder in folders:
            if not self._add(folder) and os.access(folder, os.R_OK):
                self.close()
                raise OSError("the limit fs.inotify.max_user_watches is reached")

    def close(self) -> None:
        os.close(self._descriptor)

    def take(self) -> set[Path]:
        """Return the files that were opened since the last call, without those that were written."""
        opened, written = set[Path](), set[Path]()
        for mask, path in self._events():
            if mask & _IS_FOLDER:
                if mask & _CREATE:
                    self._add(path)
            elif mask & _OPEN:
                opened.add(path)
            elif mask & _CLOSE_WRITE:
                written.add(path)
        return opened - written

    def _add(self, folder: Path) -> bool:
        number = _LIBC.inotify_add_watch(self._descriptor, os.fsencode(folder), _OPEN | _CLOSE_WRITE | _CREATE)
        if number >= 0:
            self._folders[number] = folder
        return number >= 0

    def _events(self) -> Iterator[tuple[int, Path]]:
        with suppress(BlockingIOError):
            while data := os.read(self._descriptor, 1 << 16):
                end = 0
                while end < len(data):
                    number, mask, _, length = _EVENT.unpack_from(data, end)
                    end += _EVENT.size + length
                    if length and number in self._folders:
                        yield mask, self._folders[number] / os.fsdecode(data[end - length : end].rstrip(b"\0"))
