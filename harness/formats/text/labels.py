"""What a file calls its vertices and colours, which are numbered everywhere else."""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import Int32Array, Int64Array

UNKNOWN = -1
_PLAIN_INTEGER = re.compile(r"(0|-?[1-9][0-9]{0,17})(\.0+)?|[1-9](\.[0-9]{1,17})?[eE]\+(0[0-9]|1[0-7])")
# Not 1.000, which may be one or a thousand.
_QUANTITY = re.compile(r"([+-]?[0-9]{1,18})([.,]0{1,2}|\.0{4,})?")


@dataclass(frozen=True, eq=False)
class Labels:
    """`labels[i]` is what the file calls number i. If the labels are integers, they ascend."""

    labels: range | Int64Array | list[str]

    @classmethod
    def distinct(cls, names: list[str]) -> "Labels":
        """Make labels of the names. A name that is taken already gets a number behind it."""
        labels: dict[str, None] = {}
        times: Counter[str] = Counter()
        for name in names:
            label = name
            while label in labels:
                times[name] += 1
                label = f"{name} ({times[name] + 1})"
            labels[label] = None
        return cls(list(labels))

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def count_from_one(self) -> bool:
        labels = self.labels
        return len(labels) == 0 or (not isinstance(labels, list) and labels[0] == 1 and labels[-1] == len(labels))

    def values(self) -> list[int] | list[str]:
        if isinstance(self.labels, range):
            return list(self.labels)
        return self.labels.tolist() if isinstance(self.labels, np.ndarray) else self.labels

    def texts(self) -> list[str]:
        return list(map(str, self.values()))

    def numbers_of(self, texts: Iterable[str]) -> Int64Array:
        """Return the number of each label, or UNKNOWN for a text that is no label."""
        numbers = {label: number for number, label in enumerate(self.values())}
        keys = texts if isinstance(self.labels, list) else map(integer_in, texts)
        return np.array([numbers.get(key, UNKNOWN) for key in keys], np.int64)


class Naming(NamedTuple):
    """These are an instance's own labels. Without `colours`, a colour goes by its number; with them, the first is 1.

    The instance's weights, and so all values, are the file's own times the `weight_scale`.
    """

    vertices: Labels
    colours: Labels | None = None
    weight_scale: int = 1

    @classmethod
    def by_number(cls, vertex_count: int) -> "Naming":
        return cls(Labels(range(1, vertex_count + 1)))

    @classmethod
    def from_json(cls, data: bytes, vertex_count: int) -> "Naming":
        parts = json.loads(data)
        vertices, colours = (own and Labels(own if isinstance(own[0], str) else np.array(own)) for own in parts[:2])
        return cls(vertices or cls.by_number(vertex_count).vertices, colours, *parts[2:])

    def as_json(self, with_labels: bool = True) -> bytes:
        """Without the labels, the JSON holds only the weights' scale, and stays small."""
        labels = [own.values() if own and with_labels else None for own in (self.vertices, self.colours)]
        return json.dumps(labels + ([self.weight_scale] if self.weight_scale != 1 else [])).encode()

    @property
    def is_by_number(self) -> bool:
        return self.vertices.count_from_one and not self.colours

    def reworded(self, verdict: str) -> str:
        """Replace the numbers of vertices and colours in a checker's verdict by their labels."""
        for words, labels in (("vertex|edge|parent", self.vertices), ("precoloured|colour", self.colours)):
            if labels:
                verdict = re.sub(rf"\b({words})((?: \d+)+)\b", partial(_with_labels, labels), verdict)
        return verdict


def _with_labels(labels: Labels, found: re.Match[str]) -> str:
    numbers = map(int, found[2].split())
    return " ".join([found[1], *(str(labels.labels[one - 1] if 0 < one <= len(labels) else one) for one in numbers)])


def integer_in(text: str) -> int | None:
    """Read a label as an integer, if it is one. 7.0 and 1e+05 are, as pandas and R write them, but 007 is a word."""
    if not (found := _PLAIN_INTEGER.fullmatch(text)):
        return None
    return int(found[1]) if found[1] else int(value) if (value := Decimal(text)) % 1 == 0 else None


def quantity_in(text: str) -> int | None:
    """Read a weight, a colour or a known value as an integer, or return None."""
    return int(found[1]) if (found := _QUANTITY.fullmatch(text)) else integer_in(text) if "+" in text else None


def tidy(text: str) -> str:
    return unicodedata.normalize("NFC", text).replace("\xa0", " ").strip()


def numbered(words: list[str] | Int64Array) -> tuple[Labels, Int32Array]:
    """Return the distinct labels and each word's number. Integers are numbered by size, other words as they come."""
    if isinstance(words, list):
        if any(integer_in(word) is None for word in words):
            if len(set(words)) == len(words):
                return Labels(words), np.arange(len(words), dtype=np.int32)
            numbers: dict[str, int] = {}
            places = [numbers.setdefault(word, len(numbers)) for word in words]
            return Labels(list(numbers)), np.array(places, np.int32)
        words = np.array(list(map(integer_in, words)), np.int64)
    distinct, inverse = np.unique(words, return_inverse=True)
    return Labels(distinct), inverse.astype(np.int32)
