"""A solver's declared parameter space, as ConfigSpace wants it."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, Literal, get_args, get_origin

from ConfigSpace import Categorical, ConfigurationSpace, Float, ForbiddenGreaterThanRelation, Integer

from harness.errors import UsageError
from harness.suites.entrants.own_solver import OwnSolver, Range
from solvers.contract import Searched
from solvers.registry import Variant


def space_around(start: Variant, pinned: Collection[str], seed: int) -> ConfigurationSpace:
    """Search the choices and the integers that declare a range. Pinned parameters keep their values in `start`."""
    model, values = start.solver.parameters, start.parameters.model_dump()
    fields = {key: field for key, field in model.model_fields.items() if key not in pinned}
    ranges = {key: mark for key, field in fields.items() for mark in field.metadata if isinstance(mark, Searched)}
    _narrow_by_pinned(ranges, model.searched_in_order, values)

    space = ConfigurationSpace(seed=seed)
    for key, field in fields.items():
        if key in ranges:
            low, high = ranges[key].low, ranges[key].high
            if low >= high:
                raise UsageError(f"the values in the SPEC leave no range for {key}: give it a value too")
            space.add(Integer(key, (low, high), default=min(max(values[key], low), high), log=ranges[key].log))
        elif get_origin(field.annotation) is Literal:
            space.add(Categorical(key, get_args(field.annotation), default=values[key]))
    if len(space) == 0:
        raise UsageError(f"{start.spec} has no parameters left to search")
    for lesser, greater in model.searched_in_order:
        if lesser in ranges and greater in ranges:
            space.add(ForbiddenGreaterThanRelation(space[lesser], space[greater]))
    return space


def own_space(start: OwnSolver, pinned: Collection[str], seed: int) -> ConfigurationSpace:
    """Search what the solver's `search` table declares. A range of whole numbers gives whole numbers."""
    space = ConfigurationSpace(seed=seed)
    for key, searched in start.space:
        if key in pinned:
            continue
        if not isinstance(searched, Range):
            space.add(Categorical(key, searched))
        elif isinstance(searched.low, int) and isinstance(searched.high, int):
            space.add(Integer(key, (searched.low, searched.high), log=searched.log))
        else:
            space.add(Float(key, (searched.low, searched.high), log=searched.log))
    if len(space) == 0:
        advice = "give it a table such as search.depth = {low = 1, high = 64}, and leave that parameter out of the SPEC"
        raise UsageError(f"{start.spec} has no parameters to search: {advice}")
    return space


def _narrow_by_pinned(
    ranges: dict[str, Searched], order: tuple[tuple[str, str], ...], values: Mapping[str, Any]
) -> None:
    for lesser, greater in order:
        if lesser in ranges and greater not in ranges:
            ranges[lesser] = replace(ranges[lesser], high=min(ranges[lesser].high, values[greater]))
        elif greater in ranges and lesser not in ranges:
            ranges[greater] = replace(ranges[greater], low=max(ranges[greater].low, values[lesser]))
