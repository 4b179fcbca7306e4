"""Invents the story of a store that has been in use for a while. One seed always gives the same story."""

from dataclasses import replace
from itertools import count
from random import Random

from harness.formats.tables.reported_results import Reported
from tests.twin.made_up.stories import Attempt, Batch, KnownValues, Paper
from tests.twin.manual.records import Instance

MAXIMISES = {"mhv": True, "treewidth": False}
SOLVERS = ("anneal", "beam:W=2", "beam:W=8", "quick", "search")
FAILURES = ("timeout", "memout", "crash", "invalid", "skipped")
_LABELS = ("monday", "again", "zebra", "big_run")


def untidy_story(seed):
    draw, hours = Random(seed), count(1)
    graphs = [graph for problem in MAXIMISES for graph in graphs_of(draw, problem)]
    story = [_batch(draw, next(hours), graphs, is_first=True)]
    story += [_batch(draw, next(hours), graphs) for _ in range(draw.randint(3, 6))]
    if draw.random() < 0.5:
        story.append(replace(draw.choice(story), hour=next(hours), is_stored_already=True))
    if draw.random() < 0.3:
        story += _both_sides(draw, _batch(draw, next(hours), graphs), next(hours))
    for home in (0, story[-1].home):
        values = {graph: _known_value(draw, graph) for graph in draw.sample(graphs, 4)}
        story.append(KnownValues(next(hours), "", home, values))
    for problem in MAXIMISES:
        for label in draw.sample(["smith-2024", "jones-2025"], draw.randint(0, 2)):
            own = [graph for graph in graphs if graph.problem == problem]
            story.append(Paper(next(hours), label, draw.choice(story).home, problem, _results(draw, own)))
    return story


def graphs_of(draw, problem):
    graphs = []
    for number in range(draw.choice([3, 6, 7, 9, 10, 13])):
        n, density = draw.choice([8, 40, 60, 300]), draw.choice([0.05, 0.2, 0.5])
        features = {"family": draw.choice(["grid", "tree"]), "n": n, "m": round(density * n * (n - 1) / 2)}
        features |= {"density": density} | ({"k": draw.choice([3, 5]), "q": 0.2} if problem == "mhv" else {})
        graphs.append(Instance(problem, f"g_{number}", f"{draw.getrandbits(32):08x}", MAXIMISES[problem], features))
    if draw.random() < 0.5:
        graphs.append(replace(graphs[0], name="a-copy"))
    if draw.random() < 0.5:
        graphs.append(replace(graphs[1], digest=f"{draw.getrandbits(32):08x}"))
    return graphs


def optimum(graph):
    return Random(graph.digest).choice([0, 3, 4, 8, 8, 16, 25, 40])


def _worse(graph, value, loss):
    return max(value - loss, 0) if graph.maximise else max(value + loss, 0)


def _known_value(draw, graph):
    return draw.choice([None, optimum(graph), optimum(graph), _worse(graph, optimum(graph), 2)])


def _batch(draw, hour, graphs, is_first=False):
    """The first is broad, and the later ones are a user's experiments."""
    limits = (10.0, 64) if is_first else draw.choice([(10.0, 64)] * 6 + [(2.0, 64), (10.0, 128)])
    attempts, label, commit = [], draw.choice(_LABELS), draw.randint(1, 4)
    for solver in draw.sample(SOLVERS, draw.randint(4, 5) if is_first else draw.randint(1, 3)):
        version = draw.choice(["one", "one", "two", "three"])
        seeds = draw.choice([[1, 2, 3], [1, 2, 3], [1, 2]] + [[1], [2, 3], [4]] * (not is_first))
        share = draw.choice([1, 1, 1, 0.9] + [0.4] * (not is_first))
        for graph in (graph for graph in graphs if draw.random() < share):
            made = (attempt(draw, graph, solver, version, seed, limits[0]) for seed in seeds)
            attempts += [one for one in made if draw.random() < 0.98]
    draw.shuffle(attempts)
    home, suite = draw.choice([0, 0, 1]), "main" if is_first else draw.choice(["main"] * 4 + ["extra"])
    return Batch(hour, label, home, attempts, suite, limits, commit)


def _both_sides(draw, batch, later_hour):
    """As `regress --against` leaves them. The old revision's batch is the later, and must not count as the latest."""
    old = [attempt(draw, one.instance, one.solver, "zero", one.seed, batch.limits[0]) for one in batch.attempts]
    return [
        replace(batch, label="working-tree"),
        replace(batch, hour=later_hour, label="revision", attempts=old, baseline_for=batch.hour),
    ]


def attempt(draw, graph, solver, version, seed, limit):
    """All solvers but `anneal` are deterministic: only their time and memory vary from one measurement to the next."""
    repeatable = solver != "anneal"
    code = Random(f"{solver} {version} {graph.digest} {seed}") if repeatable else draw
    skill = Random(f"{solver} {version} {graph.problem}")
    failing, losing, proving, pace = (skill.choice(one) for one in ([0, 0, 0.1, 0.4], [0, 0.3, 1], [0, 0.5, 1], [1, 9]))
    status = code.choice(FAILURES) if code.random() < failing else "ok"
    value = _worse(graph, optimum(graph), code.choice([1, 1, 2, 5]) * (code.random() < losing))
    bound = code.choice([None, _worse(graph, optimum(graph), -1)])
    # A few of these claims are wrong.
    bound = value if code.random() < (proving if value == optimum(graph) else 0.03) else bound
    abnormal = code.random() < 0.02
    seconds = draw.choice([draw.uniform(0.001, 0.4) * pace] * 8 + [0.5, 1.03 * limit])
    seconds = {"timeout": 1.03 * limit, "skipped": None}.get(status, min(seconds, 1.03 * limit))
    measured = {"status": status, "solve_s": seconds, "cpu_s": seconds, "peak_mb": seconds and draw.uniform(1, 60)}
    if status == "ok":
        measured |= {"value": value, "bound": None if abnormal else bound, "abnormal": abnormal}
        measured |= {"cut_short": seconds > limit}
        measured |= {"queued_s": draw.choice([0] * 60 + [seconds / 2])}
    else:
        measured["message"] = f"it ended with {status}"
    if solver.startswith("beam") and graph.maximise:
        measured["decomposition_width"] = 2 + graph.features["n"] // 50
    trace = _trace(draw, graph, value, seconds) if seconds and solver != "quick" else ()
    if trace and trace[-1][1] == value == measured.get("bound"):
        trace = (*trace[:-1], (trace[-1][0], value, value))
    metrics = {"nodes": code.randint(1, 99)} if solver != "quick" and (status == "ok" or code.random() < 0.5) else {}
    return Attempt(graph, solver, version, seed, measured, repeatable, trace, metrics)


def _trace(draw, graph, value, seconds):
    """The last report may boast of a value that the checker did not find."""
    losses = sorted(draw.sample([6, 3, 1, 0, -1], draw.randint(0, 3)), reverse=True)
    moments = sorted(draw.uniform(0, seconds) for _ in losses)
    return tuple((moment, _worse(graph, value, loss), None) for moment, loss in zip(moments, losses, strict=True))


def _results(draw, graphs):
    results = {}
    for solver in draw.sample(["theirs", "theirs", "other"], 2):
        limit, share = draw.choice([None, 1.0, 60.0, 3600.0]), draw.choice([1, 1, 1, 0.7])
        untimed = draw.choice([0, 0, 0.2, 1])
        for graph in (graph for graph in graphs if draw.random() < share):
            value = None if draw.random() < 0.1 else _worse(graph, optimum(graph), draw.choice([0, 0, 0, 1, 3, -1]))
            seconds = None if draw.random() < untimed else draw.uniform(0, limit or 30) * draw.choice([0.01, 1])
            is_claimed = value is not None and draw.random() < 0.5
            results[solver, graph.name] = Reported(graph.name, solver, value, seconds, limit, is_claimed)
    return list(results.values())
