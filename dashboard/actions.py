"""Tells what the user did from what a widget merely remembers.

The browser sends every widget's value with each request, however old, and may miss a value that the server sets. So no
value is ever set. A widget is made with the URL's value as its default, and is replaced once the URL says something
else. A value other than that one can then only be the user's doing. Streamlit's callbacks cannot tell as much, and
also fire when a page only looks whether the store has changed.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

_Value = TypeVar("_Value")


@dataclass
class _Widget:
    key: str
    value: Any
    read: Callable[[Any], Any]
    act: Callable[[Any], None]


@dataclass
class _Drawn:
    """`widgets` are those that the browser shows now. `made` counts how many of each name it has had on any page."""

    page: str = ""
    widgets: dict[str, _Widget] = field(default_factory=dict)
    made: Counter[str] = field(default_factory=Counter)


def key_for(
    name: str, value: _Value, act: Callable[[_Value], None], read: Callable[[Any], _Value] = lambda state: state
) -> str:
    """Return the key for a widget whose default is `value`. If the user changes it, `act` gets the new value.

    The key stays the same through the user's own changes, so the widget keeps the focus. `read` finds the value in
    the widget's state.
    """
    drawn = _drawn()
    if (old := drawn.widgets.get(name)) and old.value == value:
        key = old.key
    else:
        drawn.made[name] += 1
        key = name if drawn.made[name] == 1 else f"{name} #{drawn.made[name]}"
    drawn.widgets[name] = _Widget(key, value, read, act)
    return key


def take(page: str) -> None:
    """Act on what the user has changed since this page was last drawn, once for each change."""
    drawn = _drawn()
    if drawn.page != page:
        drawn.page, drawn.widgets = page, {}
    for widget in list(drawn.widgets.values()):
        if widget.key in st.session_state and (value := widget.read(st.session_state[widget.key])) != widget.value:
            widget.value = value
            widget.act(value)


def clicks(name: str, read: Callable[[Any], list[int]], follow: Callable[[int], None] | None) -> str:
    """Return the key for a table or a chart. A click goes to the `follow` of the drawing that the user saw.

    `read` finds the numbers of what is selected. The next drawing has a new key, and so nothing selected.
    """
    if follow is None:
        return name
    nothing: list[int] = []
    return key_for(name, nothing, lambda numbers: follow(numbers[0]), lambda state: read(state["selection"]))


def _drawn() -> _Drawn:
    return st.session_state.setdefault("drawn widgets", _Drawn())
