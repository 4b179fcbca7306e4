"""How every command parses its options and prints its help."""

import inspect
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import wraps
from typing import Any

from typer.core import TyperCommand

from harness.display.text.terminal import complain
from harness.scratch import sweep
from harness.store.outside_text import storable

_REMARKS = re.compile(r"\s*\[((?:default: |required|[\d.]*[<=]*x[<>]=).*)\]$")
"""This is what typer appends to an option's help, as in `[default: 1; 0<=x<=9223372036854775807]`."""


class Command(TyperCommand):
    """Its help leaves out typer's Python types and ranges. A value out of range gets a message that names the limit."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Say so when an option that takes one value is given several, of which the last counts."""
        values, _, given = self.make_parser(ctx).parse_args(list(args))
        for option, count in Counter(given).items():
            if count > 1 and not option.multiple and not getattr(option, "is_flag", False):
                last = values[option.name or ""]
                complain(f"{option.opts[0]} takes one value, but is given {count} times: only the last, {last}, counts")
        return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        sweep()
        # A name has to be looked up as the store has it.
        for key in (one.name for one in self.params if one.metavar in ("NAME", "LABEL")):
            if isinstance(name := ctx.params[key], str):
                ctx.params[key] = storable(name)
        return super().invoke(ctx)

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *(str(one.metavar) for one in self.params if one.param_type_name == "argument")]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            name, text = parameter.get_help_record(ctx) or ("", "")
            if parameter.param_type_name == "argument":
                sections["Arguments"].append((re.sub(r"[][.]", "", str(parameter.metavar)), _plain(text, False)))
            else:
                sections["Options"].append((name, _plain(text, parameter.required)))
        for title, rows in sections.items():
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows)


def with_option_groups(command: Callable[..., int]) -> Callable[..., int]:
    """Let a command take dataclasses whose fields are options. On the command line, each field stands by itself."""
    parameters = inspect.signature(command).parameters
    groups: dict[str, Any] = {name: one.annotation for name, one in parameters.items() if is_dataclass(one.annotation)}
    fields = {name: inspect.signature(group).parameters for name, group in groups.items()}

    @wraps(command)
    def grouped(**given: Any) -> int:
        built = {name: group(**{key: given.pop(key) for key in fields[name]}) for name, group in groups.items()}
        return command(**given, **built)

    flat = [one for name, whole in parameters.items() for one in fields.get(name, {name: whole}).values()]
    vars(grouped)["__signature__"] = inspect.Signature([one.replace(kind=one.KEYWORD_ONLY) for one in flat])
    grouped.__annotations__ = {one.name: one.annotation for one in flat}
    return grouped


def _plain(text: str, is_required: bool) -> str:
    remarks = found[1].split("; ") if (found := _REMARKS.search(text)) else []
    defaults = [f"D{remark[1:]}." for remark in remarks if remark.startswith("default: ")]
    return " ".join([_REMARKS.sub("", text), *defaults, *["Required."] * is_required]).strip()
