"""A request to stop, which `solve` answers with its best solution. It is noted from before the slow imports on."""

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_PATIENCE_S = 5


class StopRequest:
    def __init__(self, *signals: signal.Signals) -> None:
        self._is_made = self._is_reading = False
        self._answer: Callable[[], object] | None = None
        for number in signals:
            signal.signal(number, self._note)

    def __call__(self) -> bool:
        return self._is_made

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Input that is on its way is waited for. Where it never ends, the alarm ends the process."""
        self._is_reading = True
        if self._is_made:
            signal.alarm(_PATIENCE_S)
        try:
            yield
        finally:
            self._is_reading = False
            if self._is_made:
                signal.alarm(0)

    @contextmanager
    def answered_by(self, answer: Callable[[], object] | None) -> Iterator[None]:
        """Call that function, once, as soon as the request is made, without waiting for the block to end."""
        self._answer = answer
        if self._is_made:
            self._note()
        try:
            yield
        finally:
            self._answer = None

    def wait(self) -> None:
        while not self._is_made:
            time.sleep(0.02)

    def _note(self, *_: object) -> None:
        self._is_made = True
        answer, self._answer = self._answer, None
        if answer:
            answer()
        if self._is_reading:
            signal.alarm(_PATIENCE_S)
