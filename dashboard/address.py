"""The view is in the URL: controls that show what it says and write their changes back, and links between pages.

A key that is absent means the control's default. A control returns what the URL says, never what its widget holds.
Streamlit's own binding would drop the keys of one page on the way to another, and cannot follow options that change
while a batch runs.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NoReturn, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.scriptrunner import get_script_run_ctx

from dashboard import actions
from harness.analysis.features import Interval, number_text
from harness.display.text import markdown
from harness.names import duration

_MENU_ICONS = {
    "overview": "space_dashboard",
    "leaderboard": "leaderboard",
    "compare": "compare_arrows",
    "parameters": "tune",
    "regressions": "history",
    "instance": "hub",
}
PAGES = (*_MENU_ICONS, "runs")
FILTER = "only."
_SCOPE = ("problem", "suite", "label", "limits", "live")

Query = Mapping[str, str | list[str]]
_Option = TypeVar("_Option")


def script(page: str) -> Path:
    return Path(__file__).with_name("views") / f"{page}.py"


@dataclass
class _Drawing:
    """This holds the URL that the page was drawn for, the problem that it shows, and the places of its menu's links."""

    page: str = ""
    query: dict[str, list[str]] = field(default_factory=dict)
    problem: str | None = None
    menu: dict[str, DeltaGenerator] = field(default_factory=dict)


def arrive(page: str) -> None:
    """Put the user's latest action into the URL, before anything is drawn."""
    actions.take(page)
    last = _drawing()
    st.session_state["drawing"] = _Drawing(page, _query(), last.problem if last.page == page and is_drawn() else None)


def is_drawn() -> bool:
    """Return whether the page was drawn for the URL that the browser has now."""
    return _drawing().query == _query()


def scope_query() -> dict[str, str | list[str]]:
    """Return the part of the URL that the sidebar has set, which goes along to every page.

    It includes the problem that is shown even if the URL names none, since pages open on different problems.
    """
    query = _query() | ({"problem": [problem]} if (problem := _drawing().problem) else {})
    return {key: values for key, values in query.items() if key in _SCOPE or key.startswith(FILTER)}


def menu() -> None:
    """Draw the links to the pages, or draw them again in their places."""
    query, places = scope_query(), _drawing().menu
    if not places:
        places.update(dict.fromkeys(_MENU_ICONS, st.container(gap="xsmall")))
    for name, icon in _MENU_ICONS.items():
        kept = {key: query[key] for key in query if name != "overview" or key == "live"}
        places[name] = places[name].page_link(script(name), icon=f":material/{icon}:", query_params=kept)


def link(page: str, label: str, query: Query, icon: str | None = None) -> None:
    """Draw a link to a page. With the icon `error`, its text is red."""
    text = f":red[{markdown.text(label)}]" if icon == "error" else markdown.text(label)
    st.page_link(script(page), label=text, query_params=query, icon=icon and f":material/{icon}:")


def go_to(page: str, query: Query) -> NoReturn:
    # This page's timer may still ask its fragment to look at the store, and an answer would blank the next page.
    if context := get_script_run_ctx():
        context.fragment_storage.clear()
    st.switch_page(script(page), query_params={**scope_query(), **query})


def change(query: Query) -> NoReturn:
    _write(query)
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
    """Draw a select box. `nothing` is the text of an extra first option, for which None is returned. A change removes
    from the URL the keys for which `resets` is true.
    """
    asked, title = st.query_params.get(key), settings.pop("format_func", str)
    titles = _distinct(({"": nothing} if nothing else {}) | {option: title(option) for option in options})
    shown = next(one for one in (asked, default, *titles) if one in titles)
    if key == "problem":
        _carry(shown)
    own_key = actions.key_for(key, shown, lambda new: _write({key: new or ""}, resets))
    st.selectbox(label, list(titles), list(titles).index(shown), titles.__getitem__, own_key, **settings)
    _own_up([asked] if asked and asked not in titles else [])
    return (shown or None) if nothing else shown


def tabs(label: str, key: str, options: Mapping[str, str], **settings: Any) -> str:
    """Draw a few options side by side. `options` has their titles, and the first is the default."""
    shown = asked if (asked := st.query_params.get(key, "")) in options else next(iter(options))
    own_key = actions.key_for(key, shown, partial(_put, key))
    st.segmented_control(
        label, list(options), default=shown, format_func=options.__getitem__, key=own_key, required=True, **settings
    )
    return shown


def moment(label: str, key: str, stops: Sequence[float], **settings: Any) -> float | None:
    """Draw a slider over times. Return the seconds, or None for the last stop, which stands for the end."""
    asked = stops[-1]
    with suppress(ValueError):
        asked = number if 0 < (number := float(st.query_params.get(key, ""))) < stops[-1] else asked
    durations = {_text(stop): duration(stop) for stop in sorted({*stops, asked})}
    titles = _distinct(durations | {_text(stops[-1]): "the end"})
    own_key = actions.key_for(key, _text(asked), partial(_put, key))
    st.select_slider(label, list(titles), _text(asked), titles.__getitem__, own_key, **settings)
    return None if asked == stops[-1] else asked


def several(label: str, key: str, options: Sequence[str], default: Sequence[str] = (), **settings: Any) -> list[str]:
    asked, title = list(dict.fromkeys(filter(None, st.query_params.get_all(key)))), settings.pop("format_func", str)
    titles = _distinct({option: title(option) for option in options})
    shown = [name for name in asked if name in titles]
    if not shown and (asked or key not in st.query_params):
        shown = [name for name in default if name in titles]
    own_key = actions.key_for(key, shown, partial(_put, key))
    st.multiselect(label, list(titles), shown, titles.__getitem__, own_key, **settings)
    _own_up([name for name in asked if name not in titles])
    return list(shown)


def switch(label: str, key: str, default: bool, **settings: Any) -> bool:
    shown = {"on": True, "off": False}.get(st.query_params.get(key, ""), default)
    st.toggle(label, shown, actions.key_for(key, shown, lambda is_on: _put(key, "on" if is_on else "off")), **settings)
    return shown


def span(label: str, key: str, stops: Sequence[float], **settings: Any) -> Interval | None:
    """Draw a slider for a range of the rising stops, and return None if it covers all. A single stop is a choice."""
    low, high = whole = stops[0], stops[-1]
    with suppress(ValueError):
        if not any(map(math.isnan, asked := sorted(map(float, st.query_params.get_all(key))))):
            low, high = asked
    options = sorted({*stops, *filter(math.isfinite, (low, high))})
    ends = max(low, options[0]), min(high, options[-1])
    ends = ends if ends[0] <= ends[1] else whole
    if len(options) == 1:
        return whole if several(label, key, [_text(whole[0])], placeholder="Any", **settings) else None

    def note(new: Interval) -> None:
        _write({} if new == whole else {key: list(map(_text, new))}, lambda other: other == key)

    titles = _distinct({stop: number_text(stop) for stop in options})
    st.select_slider(label, options, ends, titles.get, actions.key_for(key, ends, note), **settings)
    return None if ends == whole else ends


def _text(number: float) -> str:
    return repr(float(number)).removesuffix(".0")


def _distinct(titles: Mapping[_Option, str]) -> dict[_Option, str]:
    """Make the titles differ, since the browser knows options by their titles."""
    uses = Counter(titles.values())
    return {option: f"{title} ({option})" if option and uses[title] > 1 else title for option, title in titles.items()}


def _drawing() -> _Drawing:
    return st.session_state.setdefault("drawing", _Drawing())


def _carry(problem: str) -> None:
    """Put the problem into the menu's links, which were drawn before the store was read."""
    linked = scope_query().get("problem")
    _drawing().problem = problem
    if linked != [problem]:
        menu()


def _query() -> dict[str, list[str]]:
    return {key: st.query_params.get_all(key) for key in st.query_params}


def _put(key: str, value: str | list[str]) -> None:
    _write({key: value or ""})


def _write(changes: Query, resets: Callable[[str], bool] = lambda _key: False) -> None:
    """Change the URL that the page was drawn for. The browser's lacks the last change if this one follows quickly."""
    kept = {key: values for key, values in _drawing().query.items() if not resets(key)}
    st.query_params.from_dict({**kept, **changes})
    st.session_state["drawing"] = _Drawing(query=_query())


def _own_up(missing: list[str]) -> None:
    if missing:
        st.text(f"Not among these: {', '.join(missing)}")
