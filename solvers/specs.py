"""The text form of a named thing with parameters, `name:key=value,key=value`, and clear errors about it."""

import difflib
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from pydantic import BaseModel

_Model = TypeVar("_Model", bound="BaseModel")


class SpecError(ValueError):
    """A name, a key or a value that cannot be used. The message is meant for the user; `about` is the word at fault."""

    def __init__(self, message: str, about: str = "") -> None:
        super().__init__(message)
        self.about = about


def parse_spec(text: str) -> tuple[str, dict[str, str]]:
    """A value that holds commas, such as another SPEC, stands in parentheses."""
    name, _, rest = text.partition(":")
    settings: dict[str, str] = {}
    for setting in _split_outside_parentheses(rest):
        key, equals, value = (part.strip() for part in setting.partition("="))
        if not (key and equals and value):
            raise SpecError(f"expected key=value, not {setting!r}, in {text!r}")
        if key in settings:
            raise SpecError(f"{key} is set twice in {text!r}")
        settings[key] = value[1:-1] if value.startswith("(") and value.endswith(")") else value
    return name.strip(), settings


def format_spec(name: str, settings: Mapping[str, object]) -> str:
    parts = []
    for key, value in settings.items():
        text = format_value(value)
        parts.append(f"{key}=({text})" if "," in text else f"{key}={text}")
    return f"{name}:{','.join(parts)}" if parts else name


def format_value(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def unknown(kind: str, name: str, choices: Iterable[str]) -> SpecError:
    """The error for a name that is not among the choices, which offers the nearest one if any is near."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    if not by_lower_case:
        return SpecError(f"unknown {kind} {name!r}: there are none", name)
    listed = ", ".join(by_lower_case.values())
    for nearest in difflib.get_close_matches(name.lower(), by_lower_case, n=1, cutoff=0.4):
        return SpecError(f"unknown {kind} {name!r}: did you mean {by_lower_case[nearest]!r}? (one of {listed})", name)
    return SpecError(f"unknown {kind} {name!r}: expected one of {listed}", name)


def validated(model: type[_Model], settings: Mapping[str, object], kind: str) -> _Model:
    """An instance of the model, or a SpecError about the first fault. `kind` says what the keys are."""
    from pydantic import ValidationError

    for key in settings:
        if key not in model.model_fields:
            raise unknown(kind, key, model.model_fields)
    try:
        return model.model_validate(settings)
    except ValidationError as error:
        fault = error.errors()[0]
        cause = fault["msg"].removeprefix("Value error, ")
        if not fault["loc"]:
            raise SpecError(cause) from None
        key = str(fault["loc"][0])
        if fault["type"] == "missing":
            raise SpecError(f"the {kind} {key} is missing") from None
        raise SpecError(f"bad {kind} {key}={fault['input']!r}: {cause[0].lower()}{cause[1:]}", key) from None


def _split_outside_parentheses(text: str) -> list[str]:
    parts = [""]
    depth = 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if character == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += character
    return [part for part in parts if part.strip()]
