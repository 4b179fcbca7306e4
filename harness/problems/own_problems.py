"""Problems that users bring, in a file or by an entry point. A solution of one is whatever its solver printed."""

import importlib
import operator
import re
import sys
import traceback
from functools import cache, partial, reduce
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType
from typing import Any

from harness.errors import InputError, InvalidSolution
from harness.formats.graphs.networkx_graphs import as_networkx
from harness.formats.graphs.numeric.dimacs import write_graph
from harness.formats.solutions.python_objects import ObjectForm
from harness.formats.text.files import Text, read_raw
from harness.formats.text.labels import Naming
from harness.problems.answers import STANDARD
from harness.problems.problem import Problem, Recipe
from solvers.instance import Instance
from widthbench._base.namesakes import Side
from widthbench._base.problem import Problem as Given

_GROUP = "widthbench.problems"
_COMMENT = re.compile(r"^[ \t]*c([ \t].*)?(\n|\Z)", re.MULTILINE)


def installed_problems() -> dict[str, str]:
    """Return the targets of the entry points, by name. Nothing is imported."""
    return {point.name: point.value for point in entry_points(group=_GROUP)}


def recipe_of(reference: str, folder: Path) -> Recipe:
    """Read `file.py:NAME`, where the file counts from the folder, or `package.module:NAME`."""
    place, _, attribute = (part.strip() for part in reference.rpartition(":"))
    if not place.endswith(".py"):
        return Recipe(place, attribute)
    return Recipe(str((folder / place).resolve()), attribute, read_raw(folder / place))


@cache
def load_problem(recipe: Recipe) -> Problem:
    theirs = Side(Path(recipe.place).parent if recipe.source is not None else Path(__file__).parent)
    try:
        with theirs.in_use():
            given = reduce(getattr, recipe.attribute.split("."), _module(recipe))
    except (Exception, SystemExit) as error:
        raise InputError(
            recipe.place, f"cannot load the problem {recipe.attribute}: {_described(error, recipe)}"
        ) from None
    if not isinstance(given, Given):
        raise InputError(recipe.place, f"{recipe.attribute} must be a widthbench.Problem, not {type(given).__name__}")
    return Problem(
        name=given.name,
        goal=f"{'greatest' if given.maximise else 'least'} value",
        maximise=given.maximise,
        instance_ending=".gr",
        solution_ending=".sol",
        write_instance=partial(write_graph, word=given.header),
        read_solution=_read,
        write_solution=lambda output, _instance, _value: output.encode(errors="replace"),
        named=None,
        objects=ObjectForm(_as_output, str, lambda output, _: output),
        check=partial(_checked_value, given, recipe, theirs),
        open_ended=(STANDARD,),
        recipe=recipe,
    )


def _module(recipe: Recipe) -> ModuleType:
    if recipe.source is None:
        return importlib.import_module(recipe.place)
    module = ModuleType(f"{Path(recipe.place).stem}_as_a_problem")
    sys.modules[module.__name__] = module
    module.__file__ = recipe.place
    sys.path.insert(0, folder := str(Path(recipe.place).parent))
    try:
        exec(compile(recipe.source, recipe.place, "exec"), vars(module))
    finally:
        sys.path.remove(folder)
    return module


def _read(text: Text, _instance: Instance) -> tuple[str, None]:
    return _COMMENT.sub("", text.decoded()), None


def _as_output(answer: Any) -> str:
    if not isinstance(answer, str):
        raise TypeError(f"expected the text that a program would print, not {type(answer).__name__}")
    return _COMMENT.sub("", answer)


def _checked_value(given: Given, recipe: Recipe, theirs: Side, instance: Instance, output: object) -> int:
    """Output that the check stumbles over is no solution either."""
    graph = as_networkx(instance, Naming.by_number(instance.graph.vertex_count))
    try:
        with theirs.in_use():
            verdict = given.check(graph, str(output))
    except ValueError as complaint:
        raise InvalidSolution(str(complaint) or "the check raised ValueError") from None
    except (Exception, SystemExit) as error:
        raise InvalidSolution(f"the check raised {_described(error, recipe)}") from None
    if isinstance(verdict, str):
        raise InvalidSolution(verdict)
    if isinstance(verdict, bool) or not hasattr(verdict, "__index__") or not 0 <= verdict <= 2**53:
        raise InvalidSolution(f"the check must give a whole number from 0 up or a complaint, but gave {verdict!r:.60}")
    return operator.index(verdict)


def _described(error: BaseException, recipe: Recipe) -> str:
    """Name the error with the last line of the problem's own file that it passed, rather than one in a library."""
    frames = traceback.extract_tb(error.__traceback__)
    frame = next((one for one in reversed(frames) if one.filename == recipe.place), frames[-1])
    where = "" if frame.filename == __file__ else f" (in {Path(frame.filename).name}, line {frame.lineno})"
    return f"{type(error).__name__}: {error}{where}"
