"""A request to stop, which `solve` answers with its best solution. It is noted from before the slow imports on."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

_PATIENCE_S = 5


class StopRequest:
    def __init__(self, *signals: signal.Signals) -> None:
        self._is_made = self._is_reading = False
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

    def _note(self, *_: object) -> None:
        self._is_made = True
        if self._is_reading:
            signal.alarm(_PATIENCE_S)
