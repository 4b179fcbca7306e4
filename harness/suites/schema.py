"""The keys of a suite file."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from harness.limits import DEFAULT_MEMORY_MB, DEFAULT_TIME_S, MOST_MEMORY_MB, MOST_SEED


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


Seed = Annotated[int, Field(ge=0, le=MOST_SEED)]
Strings = Annotated[list[str], BeforeValidator(as_list)]


class _Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)


class SuiteTable(_Table):
    description: str = ""
    include: Strings = []
    problem: str | None = None
    time_limit: float = Field(default=DEFAULT_TIME_S, gt=0)
    memory_limit_mb: int = Field(default=DEFAULT_MEMORY_MB, gt=0, le=MOST_MEMORY_MB)
    seeds: Annotated[list[Seed], BeforeValidator(as_list)] = Field(default=[1], min_length=1)
    instances: list[dict[str, Any]] = []
    solvers: list[dict[str, Any]] = []


class FilesTable(_Table):
    files: Strings
    known: str | None = None
    decompositions: Strings = []
    k: int = Field(default=3, ge=1)
    q: float = Field(default=0.1, gt=0, le=1)


class GeneratorTable(_Table):
    """Its other keys are the generator's parameters."""

    generator: str
    count: int = Field(default=1, ge=1)
    seed: Seed = 1
    known: str | None = None


class SolverTable(_Table):
    """Its other keys are the solver's parameters."""

    name: str
    command: list[str] | None = Field(default=None, min_length=1)
    function: str | None = None
    needs: Strings = []
    repeatable: bool | None = None
    exact: bool = False
