"""Changes to a story, for the laws that say what such a change may do."""

from dataclasses import replace

from tests.twin.made_up.stories import Batch, KnownValues, Paper
from tests.twin.made_up.untidy import FAILURES, optimum


def with_known_optima(story):
    """No run is better than these, so the best values stay as they are when a run fails."""
    graphs = {attempt.instance for event in story if isinstance(event, Batch) for attempt in event.attempts}
    return [*story, KnownValues(story[-1].hour + 1, "", story[0].home, {one: optimum(one) for one in sorted(graphs)})]


def with_failure(story, run, draw):
    """The run fails under every label, after any time and with any memory."""
    seconds = draw.choice([1e-5, 1e-5, None, run.solve_s, 1.03 * run.time_limit_s])
    measured = {"status": draw.choice(FAILURES), "solve_s": seconds, "peak_mb": 0.1, "message": "it failed"}

    def changed(attempt):
        is_meant = (attempt.instance, attempt.solver, attempt.seed) == (run.instance, run.solver, run.seed)
        return replace(attempt, measured=measured) if is_meant else attempt

    return [replace(one, attempts=list(map(changed, one.attempts))) if isinstance(one, Batch) else one for one in story]


def shuffled(story, draw):
    """The same things are stored and merged in another order. Under one label, the order is kept."""
    places = sorted({(event.home, event.label) for event in story})
    draw.shuffle(places)
    # The store that was merged into is now merged into the other.
    places.sort(key=lambda place: place[0] == story[0].home)
    events = sorted(story, key=lambda event: places.index((event.home, event.label)))
    return [
        replace(event, attempts=draw.sample(event.attempts, len(event.attempts))) if isinstance(event, Batch) else event
        for event in events
    ]


def renamed(story, new_name):
    """Of its instances, solvers and labels."""

    def graph(instance):
        return replace(instance, name=new_name(instance.name))

    def changes(event):
        if isinstance(event, Batch):
            own = [replace(one, instance=graph(one.instance), solver=new_name(one.solver)) for one in event.attempts]
            return {"attempts": own}
        if isinstance(event, Paper):
            own = [row._replace(instance=new_name(row.instance), solver=new_name(row.solver)) for row in event.results]
            return {"results": own}
        return {"values": {graph(instance): value for instance, value in event.values.items()}}

    return [replace(event, label=new_name(event.label), **changes(event)) for event in story]
