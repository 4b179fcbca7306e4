from pathlib import Path

import pytest

from harness.errors import UsageError
from harness.tuning.search import Trial, mean_gain, search
from harness.tuning.space import space_around
from solvers.registry import variant

SUITE = 'problem = "twinwidth"\n[[instances]]\ngenerator = "lewis"\nn = 40\ncount = 6\n'


def test_the_tuple_dps_space_is_section_6_3():
    space = space_around(variant("mhv", "tuple-dp"), (), 1)
    ranges = {key: (item.lower, item.upper, item.log) for key, item in space.items() if hasattr(item, "lower")}
    assert ranges == {
        "W": (1, 2048, True),
        "weight_h": (-5, 20, False),
        "weight_ph": (-5, 20, False),
        "weight_u": (-10, 10, False),
        "weight_pu": (-10, 10, False),
    }
    assert {key: len(space[key].choices) for key in space.keys() - ranges} == {"outer": 3, "distance": 7, "join": 2}


@pytest.mark.parametrize("pinned", [{}, {"weight_ph": 9}, {"weight_h": 0, "W": 8}])
def test_every_sample_keeps_equation_8_and_the_pinned_values(pinned):
    for sample in space_around(variant("mhv", "tuple-dp", pinned), pinned, 1).sample_configuration(200):
        assert not pinned.keys() & sample.keys()
        weights = {**sample, **pinned}
        assert all(weights["weight_u"] <= weights[key] <= weights["weight_h"] for key in ("weight_ph", "weight_pu"))


def test_a_solver_without_a_space_is_refused():
    with pytest.raises(UsageError, match="no parameters left to search"):
        space_around(variant("treewidth", "flowcutter"), (), 1)


def test_gains_are_relative_and_a_failure_is_the_worst():
    assert mean_gain([10, None, 5, 0], [5, 5, None, 0], maximise=True) == (0.5 - 1 + 1 + 0) / 4
    assert mean_gain([5], [10], maximise=False) == 0.5


def test_the_search_returns_its_best_trial():
    tried = []

    def distance_from_30(settings):
        tried.append(abs(settings.get("effort", 1000) - 30))
        return Trial(tried[-1:])

    best = search(space_around(variant("twinwidth", "greedy"), (), 1), distance_from_30, False, 12, 1)
    assert len(tried) == 12
    assert abs(best["effort"] - 30) == min(tried) < 100


def test_trials_are_stored_runs_and_the_test_instances_are_unseen(widthbench, sql):
    Path("few.toml").write_text(SUITE)
    done = widthbench("tune", "few.toml", "--solver", "greedy", "--trials", 5)
    assert done.status == 0
    assert sql("SELECT suite, count(DISTINCT instance) FROM results GROUP BY 1 ORDER BY 1") == [
        ("few/test", 2),
        ("few/train", 4),
    ]
    assert sql("SELECT count(DISTINCT instance), count(DISTINCT solver) FROM results") == [(6, 5)]
    assert "The scores are relative. On " in done.out
    default, best = (line.split() for line in done.out.splitlines()[-2:])
    assert (default[0], default[-1], best[0]) == ("default", "greedy", "best")
    ((score,),) = sql(
        f"SELECT avg(100 * best / value) FROM run_details WHERE suite = 'few/test' AND solver = '{best[-1]}'"
    )
    assert float(best[1]) == pytest.approx(score, abs=0.01)


def test_aiming_at_time_takes_the_quickest_variant_that_loses_no_value():
    tried = []

    def measure(settings):
        tried.append(settings.get("effort", 50_000))
        return Trial([5 + (tried[-1] < 100)], [tried[-1]])

    best = search(space_around(variant("twinwidth", "greedy"), (), 1), measure, False, 10, 1, aims_at_time=True)
    assert best["effort"] == min(effort for effort in tried if effort >= 100) > min(tried)


def test_a_search_table_opens_a_solver_of_the_users(widthbench, sql):
    Path("f.py").write_text(
        "def solve(graph, depth, mode, rate=1):\n"
        "    assert isinstance(depth, int) and 0.1 <= rate <= 1\n"
        "    return {'all': [v for v in graph if not graph.degree[v]], 'none': []}[mode]"
    )
    table = 'name = "mine"\nfunction = "f.py:solve"\nmode = "none"\ndepth = 1\nsearch.mode = ["none", "all"]\n'
    table += "search.depth = {low = 1, high = 64, log = true}\nsearch.rate = {low = 0.1, high = 1}\n"
    Path("s.toml").write_text(f"{SUITE.replace('twinwidth', 'mwis')}degree = 1\n[[solvers]]\n{table}")
    done = widthbench("tune", "s.toml", "--solver", "mine", "--trials", 6)
    assert ("mode=all" in done.out.splitlines()[-1], sql("SELECT DISTINCT status FROM results")) == (True, [("ok",)])
    Path("s.toml").write_text(Path("s.toml").read_text().replace("low = 1,", "low = 0,"))
    assert "search.depth needs low below high, and above 0" in widthbench("tune", "s.toml", "--solver", "mine").err
