"""`widthbench tune`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from harness.cli.shared.options import (
    DEFAULT_STORE,
    DataDir,
    Jobs,
    Label,
    MemoryLimit,
    RunOptions,
    Seed,
    Store,
    TimeLimit,
)
from harness.cli.shared.selection import Selection
from harness.errors import UsageError, printable
from harness.names import counted, rounded

if TYPE_CHECKING:
    from harness.suites.suite import Suite


def tune(
    suite: Annotated[str, typer.Argument(metavar="SUITE", help="A built-in suite or a TOML file.")],
    solver: Annotated[str, typer.Option(metavar="SPEC", help="The solver. Parameters that the SPEC sets stay fixed.")],
    test: Annotated[
        str | None, typer.Option(metavar="SUITE", help="The test instances. Default: a random third of SUITE.")
    ] = None,
    trials: Annotated[
        int, typer.Option(metavar="N", min=2, help="Variants to try, each on all training instances.")
    ] = 50,
    aim: Annotated[
        Literal["value", "time"], typer.Option(help="The best value, or the least time at no loss in value.")
    ] = "value",
    seed: Seed = 1,
    db: Store = DEFAULT_STORE,
    label: Label = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    jobs: Jobs = 1,
    data_dir: DataDir = None,
) -> None:
    """Search a solver's parameters with SMAC3, and score the best variant on instances that it has not seen."""
    if find_spec("smac") is None:
        from solvers.libraries.foreign_calls import how_to_install

        raise UsageError(f"tune needs SMAC3: {how_to_install('tune')}")
    from harness.cli.shared.progress import watched_batch
    from harness.running.coordinator.plan import plan_runs
    from harness.running.provenance import describe_batch
    from harness.suites.entrants.kinds import BuiltIn, Entrant
    from harness.suites.entrants.own_solver import OwnSolver
    from harness.tuning.holdout import split
    from harness.tuning.search import Trial, search
    from harness.tuning.space import own_space, space_around
    from solvers.specs import parse_spec

    limits = RunOptions(time_limit=time_limit, memory_limit=memory_limit)
    selection = Selection([suite], options=replace(limits, solver=[solver]), data_dir=data_dir)
    suites = selection.suites
    tests = replace(selection, targets=[test], options=limits).suites if test else None
    wanted = tests and ([one for one in tests if one.problem == suites[0].problem] or tests)
    training, testing = split(suites, wanted, seed)
    problem, *others = {part.problem for part in (*training, *testing)}
    if others:
        raise UsageError(f"{solver} is a solver of several of these problems: tune it on a suite of one")
    start, pinned = suites[0].entrants[0], parse_spec(solver)[1]
    if isinstance(start, OwnSolver):
        space = own_space(start, pinned, seed % 2**31)
    else:
        space = space_around(BuiltIn.named(problem, solver).variant(), pinned, seed % 2**31)

    def variant(settings: Mapping[str, object]) -> Entrant:
        if isinstance(start, OwnSolver):
            return start.with_settings(settings)
        return BuiltIn.named(problem, solver, settings)

    provenance = describe_batch(label, jobs)

    with watched_batch([provenance], db) as batch:
        batch.observer.begin("Trials", trials)

        def run(parts: Sequence["Suite"], *entrants: Entrant) -> Trial:
            plan = plan_runs([replace(part, entrants=entrants) for part in parts], provenance.label, False)
            summary = batch.run(plan)
            if summary.unreadable:
                raise UsageError("tuning needs every instance to be readable")
            outcomes = [summary.outcomes[key] for key in plan.runs]
            return Trial([one.value for one in outcomes], [one.own_s for one in outcomes])

        def trial(settings: Mapping[str, object]) -> Trial:
            measured = run(training, variant(settings))
            batch.observer.advance("Trials")
            return measured

        best = variant(search(space, trial, suites[0].definition.maximise, trials, seed % 2**31, aim == "time"))
        run(testing, start, best)

    names = {source.name for part in testing for source in part.sources}
    trained = counted(sum(len(part.sources) for part in training), "instance")
    print(printable(f"Trained on {trained} and tested on {len(names)}, under the label {provenance.label} in {db}"))
    _print_test(db, testing, names, provenance.label, {"default": start.spec, "best": best.spec})


def _print_test(db: Path, testing: Sequence["Suite"], names: set[str], label: str, roles: Mapping[str, str]) -> None:
    from harness.analysis.comparable import pools
    from harness.analysis.leaderboards import leaderboard

    limits = {(part.limits.time_s, part.limits.memory_mb) for part in testing}
    for pool in pools(db, testing[0].problem, [part.name for part in testing], label):
        if (pool.time_limit_s, pool.memory_limit_mb) not in limits:
            continue
        tested = pool.narrowed(pool.instances.index[pool.instances["instance"].isin(names)], "the test instances")
        board = leaderboard(tested, set(roles.values()))
        is_anchored = board.instances["known"].notna().to_numpy() | (board.cells.optimal > 0).any(axis=0)
        if count := int((~is_anchored).sum()):
            print(
                f"The scores are relative. On {count:,} of {counted(len(is_anchored), 'test instance')} no value is "
                "known or proved, so 100 is only the best that a run in this store has found."
            )
        for remark in (*board.notes, *board.alarms):
            print(printable(remark))
        # Scripts take the best SPEC from the last line.
        table = board.table.set_index("solver")
        print(f"{'':<9}{'test score':>10}{'median time':>14}  SPEC")
        for role, spec in roles.items():
            score, seconds = table["score"][spec], table["median_s"][spec]
            print(printable(f"{role:<9}{rounded(score, '.2f'):>10}{seconds:>12.4f} s  {spec}"))
