"""The hue in which each colour of a colouring is drawn."""

import itertools
import re
from contextlib import suppress

import plotly.graph_objects as go

from harness.display.looks import COLOURS

_BLUE, _VERMILION, _GREEN, _PINK, _ORANGE, _SKY_BLUE, _GREY, _OLIVE = COLOURS
# Pure white, black, yellow and blue would be lost on the light theme or on the dark one.
_TONED = {
    "blue": _BLUE,
    "red": "#D62728",
    "green": _GREEN,
    "pink": _PINK,
    "orange": _ORANGE,
    "yellow": "#E3CE00",
    "purple": "#9446B8",
    "grey": _GREY,
    "gray": _GREY,
    "white": "#D4D4D4",
    "black": "#484848",
}
_LOOKS_LIKE = {_BLUE: "blue", _VERMILION: "red|orange", _SKY_BLUE: "blue|cyan", _GREEN: "green", _OLIVE: "yellow|olive"}


def hues_of(names: list[str]) -> list[str]:
    """Give a name such as red or #ff8800 its own hue. Other names share the palette's hues that differ from those."""
    words = [re.sub(r"[ _-]", "", name.casefold()) for name in names]
    own = list(map(_hue_named, words))
    taken = " ".join(word for word, hue in zip(words, own, strict=True) if hue)
    free = [hue for hue in COLOURS if hue not in own and not re.search(_LOOKS_LIKE.get(hue, hue), taken)]
    spare = itertools.cycle(free or COLOURS)
    return [hue or next(spare) for hue in own]


def _hue_named(word: str) -> str | None:
    if re.fullmatch(r"[a-z]+|#[0-9a-f]{6}", word):
        with suppress(ValueError):
            return _TONED.get(word) or str(go.scatter.Line(color=word).color)
    return None
