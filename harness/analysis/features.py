"""What instances can be filtered and grouped by."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from harness.names import natural_key, rounded

Interval = tuple[float, float]


def features_of(instances: pd.DataFrame) -> pd.DataFrame:
    """Return a column for each feature that any instance has. It holds numbers or text, and may have gaps.

    `class` is the family, but for generated graph classes the class. For k and q, what was asked of a generator
    replaces what was measured, which rounding makes differ from one size to the next. Where some generators were given
    a `p` and others a `degree`, `asked_density` names whichever it was.
    """
    features = instances.drop(columns=["generator.seed", "generator.n"], errors="ignore")
    for name in ("k", "q"):
        if f"generator.{name}" in features:
            features[name] = features.pop(f"generator.{name}").fillna(features.get(name, np.nan))
    classes = features.get("generator.name", features["family"]).where(features["family"] == "class")
    features.insert(1, "class", classes.fillna(features["family"]))
    if "generator.p" in features and "generator.degree" in features:
        chances, degrees = (
            features[f"generator.{name}"].map(f"{name} {{:g}}".format, na_action="ignore") for name in ("p", "degree")
        )
        features["asked_density"] = chances.astype(object).fillna(degrees)
    features = features.dropna(axis="columns", how="all")
    text = [name for name in features if not is_numeric(features[name])]
    return features.astype(dict.fromkeys(text, "str"))


def is_numeric(values: pd.Series) -> bool:
    return values.dtype.kind in "iuf"


def matching(features: pd.DataFrame, filters: Mapping[str, Interval | Collection[str]]) -> pd.Index:
    """Return the instances that pass all filters. A filter is a range, ends included, or a collection of names."""
    is_kept = np.ones(len(features), np.bool_)
    for name, wanted in filters.items():
        values = features[name]
        is_kept &= (values.between(*wanted) if is_numeric(values) else values.isin(wanted)).to_numpy()
    return features.index[is_kept]


def bins(values: pd.Series, most: int) -> pd.Series:
    """Return each value's bin number, in rising order. Bins are about equally full, and equal values share one."""
    if values.nunique() <= most:
        return values.rank(method="dense")
    return (values.rank(method="max", pct=True) * most).apply(np.ceil).rank(method="dense")


def groups(values: pd.Series, most: int) -> pd.Series:
    """Name each value's group, in order. Beyond `most` groups, numbers form ranges and rare names become "others"."""
    if not is_numeric(values):
        counts = values.value_counts()
        kept = sorted(counts.index[: most - 1] if len(counts) > most else counts.index, key=natural_key)
        named = values.where(values.isin(kept) | values.isna(), "others")
        return named.astype(pd.CategoricalDtype(list(dict.fromkeys([*kept, "others"])))).cat.remove_unused_categories()
    numbers = bins(values, most)
    ends = values.groupby(numbers).agg(["min", "max"]).map(number_text)
    names = ends["min"].where(ends["min"] == ends["max"], ends["min"] + " to " + ends["max"])
    return numbers.map(names).astype(pd.CategoricalDtype(list(dict.fromkeys(names))))


def number_text(number: Any) -> str:
    """Format a number with three significant digits, or with all of those before the point."""
    if abs(number) >= 100 or number == round(number):
        return rounded(number, ",.0f")
    return np.format_float_positional(float(rounded(number, ".3g")), trim="-")
