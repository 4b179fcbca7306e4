"""The view is in the URL: controls that show what it says and write their changes back, and links between pages.

A key that is absent means the control's default. Streamlit's own binding would drop the keys of one page on the way
to another, and cannot follow options that change while a batch runs.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

import streamlit as st

from harness.analysis.features import Range, number_text
from harness.display.text import markdown
from harness.names import duration

MENU = ("overview", "leaderboard", "compare", "parameters", "regressions", "instance")
PAGES = (*MENU, "runs")
FILTER = "only."
_SCOPE = ("problem", "suite", "label", "limits", "live")

Query = Mapping[str, str | list[str]]


def script(page: str) -> Path:
    return Path(__file__).with_name("views") / f"{page}.py"


def scope_query() -> dict[str, str | list[str]]:
    """What the sidebar has put in the URL, which goes along to every page."""
    return {key: st.query_params.get_all(key) for key in st.query_params if key in _SCOPE or key.startswith(FILTER)}


def link(page: str, label: str, query: Query, is_alarm: bool = False, **settings: Any) -> None:
    text = markdown.text(label)
    st.page_link(script(page), label=f":red[{text}]" if is_alarm else text, query_params=query, **settings)


def go_to(page: str, query: Query) -> NoReturn:
    st.switch_page(script(page), query_params={**scope_query(), **query})


def change(query: Query) -> NoReturn:
    """Stays on the page."""
    st.query_params.update(query)
    st.rerun()


def choice(
    label: str,
    key: str,
    options: Sequence[str],
    default: str | None = None,
    *,
    nothing: str | None = None,
    resets: Callable[[str], bool] = lambda _key: False,
    **settings: Any,
) -> Any:
    """With `nothing`, the box may be empty, and then shows that text and gives None. A change removes the keys for
    which `resets` holds.
    """
    asked, default = st.query_params.get(key), default if default is not None or nothing else options[0]
    _show(key, asked if asked in options else None if asked == "" and nothing else default)
    index = None if nothing else 0
    chosen = st.selectbox(
        label, options, index, key=key, placeholder=nothing, on_change=_note, args=(key, resets), **settings
    )
    _own_up([asked] if asked and asked not in options else [])
    return chosen


def tabs(label: str, key: str, options: Mapping[str, str], **settings: Any) -> str:
    """One of a few, side by side. `options` has their titles, and the first is the default."""
    _show(key, asked if (asked := st.query_params.get(key)) in options else next(iter(options)))
    chosen = st.segmented_control(
        label,
        list(options),
        format_func=options.__getitem__,
        key=key,
        required=True,
        on_change=_note,
        args=(key,),
        **settings,
    )
    return str(chosen)


def moment(label: str, key: str, stops: Sequence[float], **settings: Any) -> float | None:
    """A time in seconds, or None for the last stop, which stands for the end."""
    asked = stops[-1]
    with suppress(ValueError):
        asked = number if 0 < (number := float(st.query_params.get(key, ""))) < stops[-1] else asked
    names = {_text(stop): duration(stop) for stop in sorted({*stops, asked})} | {_text(stops[-1]): "the end"}
    _show(key, _text(asked))
    st.select_slider(
        label, list(names), format_func=names.__getitem__, key=key, on_change=_note, args=(key,), **settings
    )
    return None if asked == stops[-1] else asked


def several(label: str, key: str, options: Sequence[str], default: Sequence[str] = (), **settings: Any) -> list[str]:
    asked = list(dict.fromkeys(filter(None, st.query_params.get_all(key))))
    found = [name for name in asked if name in options]
    _show(key, found if found or (key in st.query_params and not asked) else list(default))
    chosen = st.multiselect(label, options, key=key, on_change=_note, args=(key,), **settings)
    _own_up([name for name in asked if name not in options])
    return chosen


def switch(label: str, key: str, default: bool, **settings: Any) -> bool:
    _show(key, {"on": True, "off": False}.get(st.query_params.get(key, ""), default))
    return st.toggle(label, key=key, on_change=_note, args=(key,), **settings)


def span(label: str, key: str, stops: Sequence[float], **settings: Any) -> Range | None:
    """None if it reaches over all the stops, which rise. A single stop is one to choose or leave."""
    low, high = whole = stops[0], stops[-1]
    with suppress(ValueError):
        if not any(map(math.isnan, asked := sorted(map(float, st.query_params.get_all(key))))):
            low, high = asked
    options = sorted({*stops, *filter(math.isfinite, (low, high))})
    ends = max(low, options[0]), min(high, options[-1])
    ends = ends if ends[0] <= ends[1] else whole
    if len(options) == 1:
        return whole if several(label, key, [_text(whole[0])], placeholder="Any", **settings) else None
    # The slider is made anew for each value, since it takes a pair only as its default.
    own_key = f"{key} {ends}"

    def note() -> None:
        if st.session_state[own_key] == whole:
            st.query_params.pop(key, None)
        else:
            st.query_params[key] = list(map(_text, st.session_state[own_key]))

    st.select_slider(label, options, ends, _stop_names(options).get, own_key, on_change=note, **settings)
    return None if ends == whole else ends


def _text(number: float) -> str:
    return repr(float(number)).removesuffix(".0")


def _stop_names(stops: Sequence[float]) -> dict[float, str]:
    """The slider knows its stops by their names, so those must differ."""
    names = list(map(number_text, stops))
    return {stop: name if names.count(name) == 1 else repr(stop) for stop, name in zip(stops, names, strict=True)}


def _show(key: str, value: object) -> None:
    # Setting what is set already would close a list that the user has open.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value


def _note(key: str, resets: Callable[[str], bool] = lambda _key: False) -> None:
    value = st.session_state[key]
    text = ("off", "on")[value] if isinstance(value, bool) else value or ""
    kept = {other: st.query_params.get_all(other) for other in st.query_params if not resets(other)}
    st.query_params.from_dict({**kept, key: text})


def _own_up(missing: list[str]) -> None:
    if missing:
        st.text(f"Not among these: {', '.join(missing)}")
