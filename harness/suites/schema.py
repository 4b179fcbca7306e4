"""The keys of a suite file."""

import difflib
import itertools
from collections.abc import Collection, Mapping
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from harness.limits import DEFAULT_MEMORY_MB, DEFAULT_TIME_S, MOST_MEMORY_MB, MOST_SEED
from harness.suites.entrants.own_solver import Range
from solvers.specs import SpecError, unknown, validated

_Model = TypeVar("_Model", bound=BaseModel)


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


Seed = Annotated[int, Field(ge=0, le=MOST_SEED)]
Strings = Annotated[list[str], BeforeValidator(as_list)]


class _Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)


class SuiteTable(_Table):
    description: str = ""
    include: Strings = []
    version: str | None = Field(default=None, min_length=1)
    problem: str | None = None
    time_limit: float = Field(default=DEFAULT_TIME_S, gt=0)
    memory_limit_mb: int = Field(default=DEFAULT_MEMORY_MB, gt=0, le=MOST_MEMORY_MB)
    seeds: Annotated[list[Seed], BeforeValidator(as_list)] = Field(default=[1], min_length=1)
    instances: list[dict[str, Any]] = []
    solvers: list[dict[str, Any]] = []


class _InstancesTable(_Table):
    known: str | None = None
    shuffle: Annotated[list[bool], BeforeValidator(as_list)] = Field(default=[False], min_length=1)


class FilesTable(_InstancesTable):
    files: Strings
    decompositions: Strings = []
    input_format: str | None = None
    precolours: str | None = None
    weights: str | None = None
    graph: str | None = None
    complement: bool = False
    k: int = Field(default=3, ge=1)
    q: float = Field(default=0.1, gt=0, le=1)


class PublicTable(_InstancesTable):
    public: str


class GeneratorTable(_InstancesTable):
    """Any other keys of the table are the generator's parameters."""

    generator: str
    count: int = Field(default=1, ge=1)
    seed: Seed = 1


class SolverTable(_Table):
    """Any other keys of the table are the solver's parameters."""

    name: str
    command: list[str] | None = Field(default=None, min_length=1)
    function: str | None = None
    needs: Strings = []
    repeatable: bool | None = None
    exact: bool = False
    solution_format: str = "standard"
    search: dict[str, Any] = {}


class RangeTable(_Table):
    low: int | float
    high: int | float
    log: bool = False


def search_space(search: Mapping[str, Any]) -> dict[str, Range | tuple[object, ...]]:
    space: dict[str, Range | tuple[object, ...]] = {}
    for key, given in search.items():
        if isinstance(given, dict):
            table = validated(RangeTable, given, f"search.{key} key")
            if table.low >= table.high or (table.log and table.low <= 0):
                raise SpecError(f"search.{key} needs low below high, and above 0 for log = true", key)
            space[key] = Range(table.low, table.high, table.log)
        elif isinstance(given, list) and given and all(isinstance(one, str | int | float) for one in given):
            space[key] = tuple(dict.fromkeys(given))
        else:
            raise SpecError(f"search.{key} must be a list of choices, or a range such as {{low = 1, high = 64}}", key)
    return space


def reject_misspelt(entry: Collection[str], keys: Collection[str]) -> None:
    """Refuse a key that is nearly one of `keys`. It would otherwise be taken for a parameter, with a worse error."""
    for key in entry:
        if key not in keys and difflib.get_close_matches(key.lower(), keys, cutoff=0.75):
            raise unknown("key", key, keys)


def split_grid(
    model: type[_Model], entry: Mapping[str, Any], parameters: Collection[str] = ()
) -> tuple[_Model, list[dict[str, Any]]]:
    """Validate the model's keys, except `parameters`, and expand all other keys into every combination of values."""
    own = {key: value for key, value in entry.items() if key in model.model_fields and key not in parameters}
    axes = {key: as_list(value) for key, value in entry.items() if key not in own}
    for key, values in axes.items():
        if not values or not all(isinstance(value, str | int | float) for value in values):
            raise SpecError(f"{key} must be a number, a string or a boolean, or a list of them that is not empty", key)
    grid = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    return validated(model, own, "key"), grid
