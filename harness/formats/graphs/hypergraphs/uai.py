"""UAI's graphical models: the kind, the variables' domain sizes, and each factor's variables, which count from 0.

The factors' tables are not read. The primal graph of a Bayesian network is its moral graph.
"""

import re

import numpy as np

from harness.formats.graphs.hypergraphs.hypergraph import Hypergraph
from harness.formats.graphs.listing import require_within_caps
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Text
from harness.formats.text.labels import Labels

SIGNATURE = re.compile(
    rb"^[ \t]*+(markov|bayes)(_lg)?(?=[ \t]*+([#%].*)?$|(\s++\d++){3})", re.IGNORECASE | re.MULTILINE
)
_WORD = re.compile(rb"[#%].*|([^\s,;]+)")


def read_uai(text: Text, _kind: Kind | None) -> Hypergraph:
    if not (start := SIGNATURE.search(text.data)):
        raise text.error("a UAI model starts with MARKOV or BAYES", 1)
    words = (word for word in _WORD.finditer(text.data, start.end()) if word[1])

    def number(what: str, most: int = 2**62) -> int:
        if (word := next(words, None)) is None:
            raise text.error_at(len(text.data.rstrip()), f"expected {what}: is the file truncated?")
        if not word[1].isdigit() or len(word[1]) > 18 or int(word[1]) > most:
            raise text.error_at(word.start(), f"expected {what}, found {text.quoted(word.start())}")
        return int(word[1])

    count = number("the number of variables")
    require_within_caps(text, start.end(), count)
    for _ in range(count):
        number("the size of a variable's domain")
    sizes, members, variable = [], [], f"a variable in 0..{count - 1}"
    for _ in range(number("the number of factors")):
        sizes.append(number("the number of a factor's variables", count))
        members += [number(variable, count - 1) for _ in range(sizes[-1])]
    owners = np.repeat(np.arange(len(sizes)), np.array(sizes, np.int64))
    labels = Labels(range(count)), Labels(range(len(sizes)))
    return Hypergraph(*labels, owners, np.array(members, np.int32), ("variable", "factor"))
