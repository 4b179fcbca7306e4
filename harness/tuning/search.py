"""The search itself: SMAC proposes a variant, and the harness measures it on all the training instances."""

import logging
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from statistics import fmean
from typing import NamedTuple

from ConfigSpace import Configuration, ConfigurationSpace
from ConfigSpace.hyperparameters import FloatHyperparameter
from smac import HyperparameterOptimizationFacade, Scenario
from smac.main.exceptions import ConfigurationSpaceExhaustedException
from smac.runhistory import TrialValue

from harness.scratch import scratch_folder


class Trial(NamedTuple):
    """`values` has a variant's value in each training run, always in the same order. None is a failure."""

    values: Sequence[int | None]
    seconds: Sequence[float] = ()


def search(
    space: ConfigurationSpace,
    measure: Callable[[Mapping[str, object]], Trial],
    maximise: bool,
    trials: int,
    seed: int,
    aims_at_time: bool = False,
) -> Mapping[str, object]:
    """Return the best settings found, or none if nothing beat the starting ones, which are the first trial."""
    baseline = measure({})
    best: Mapping[str, object] = {}
    best_gain = 0.0
    with _optimiser(space, trials, seed) as optimiser:
        for _ in range(trials - 1):
            try:
                trial = optimiser.ask()
            except (StopIteration, ConfigurationSpaceExhaustedException):
                break
            settings = _plain(trial.config)
            measured = measure(settings)
            gain = mean_gain(measured.values, baseline.values, maximise)
            if aims_at_time:
                # A variant that loses in value ranks below all that do not, however quick it is.
                gain = gain - 1 if gain < 0 else _time_gain(measured.seconds, baseline.seconds)
            optimiser.tell(trial, TrialValue(cost=-gain), save=False)
            if gain > best_gain:
                best, best_gain = settings, gain
    return best


def mean_gain(values: Sequence[int | None], baseline: Sequence[int | None], maximise: bool) -> float:
    """Average the runs' relative gains, which lie between -1 and 1, so that large instances weigh no more."""

    def gain(value: int | None, base: int | None) -> float:
        if value is None or base is None:
            return (value is not None) - (base is not None)
        return (value - base if maximise else base - value) / max(abs(value), abs(base), 1)

    return fmean(gain(value, base) for value, base in zip(values, baseline, strict=True))


def _time_gain(seconds: Sequence[float], baseline: Sequence[float]) -> float:
    return fmean((base - own) / max(base, own, 1e-9) for own, base in zip(seconds, baseline, strict=True))


@contextmanager
def _optimiser(space: ConfigurationSpace, trials: int, seed: int) -> Iterator[HyperparameterOptimizationFacade]:
    logging.getLogger("smac").setLevel(logging.ERROR)
    with scratch_folder() as folder, warnings.catch_warnings(action="ignore"):
        scenario = Scenario(space, output_directory=folder, deterministic=True, n_trials=max(trials, 4), seed=seed)
        facade = HyperparameterOptimizationFacade
        yield facade(
            scenario,
            # SMAC asks for a function even when it is driven by ask and tell.
            lambda config, seed=0: 0.0,
            intensifier=facade.get_intensifier(scenario, max_config_calls=1),
            config_selector=facade.get_config_selector(scenario, retrain_after=2),
            logging_level=False,
        )


def _plain(configuration: Configuration) -> dict[str, object]:
    """Convert to Python's own types. A drawn fraction gets four digits, which keeps its SPEC short."""
    values = {key: value.item() if hasattr(value, "item") else value for key, value in configuration.items()}
    drawn = (key for key in values if isinstance(configuration.config_space[key], FloatHyperparameter))
    return values | {key: float(f"{values[key]:.4g}") for key in drawn}
