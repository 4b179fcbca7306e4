"""What can be done about kernels that the cache lacks, other than compiling them on the spot."""

from contextlib import AbstractContextManager
from typing import NoReturn

from solvers.compiler.decorators import standing_in
from solvers.compiler.interpreter import interpreted
from solvers.registry import Variant
from solvers.runtime.warm_up import warm_up


class _NotCompiled(Exception):
    pass


def is_compiled(variant: Variant) -> bool:
    """Whether the cache has all of its kernels. If so, it is warmed up."""

    def refuse(*_: object) -> NoReturn:
        raise _NotCompiled

    try:
        with standing_in(refuse):
            warm_up(variant)
    except _NotCompiled:
        return False
    return True


def interpreting(is_wanted: bool = True) -> AbstractContextManager[None]:
    """Interprets every kernel that the cache lacks, or none."""
    return standing_in((lambda function, _: interpreted(function)) if is_wanted else None)
