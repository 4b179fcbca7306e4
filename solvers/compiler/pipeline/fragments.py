"""Translates one function into LLVM's language, as briefly as can be: every later stage takes time by its length.

Kernels pass their state as NamedTuples of arrays. numba takes such a tuple apart into seven words for each array at
every call, and counts a reference to each array at every mention. Most of what it writes is that.
"""

from collections import Counter
from collections.abc import Callable
from functools import cache, cached_property, partial
from typing import Any

from numba.core import compiler, compiler_machinery, imputils, ir, lowering, registry, typed_passes, types

from solvers.compiler.pipeline.linking import Fragment

_TARGET = registry.cpu_target


def translate(function: Callable[..., Any], arguments: tuple[Any, ...], is_step: bool) -> Any:
    """Return numba's result for a function that other kernels can call, and Python cannot."""
    context = _TARGET.target_context
    library = Fragment(context.codegen(), function.__qualname__)
    result = compiler.compile_extra(
        _TARGET.typing_context, context, function, arguments, None, _flags(is_step), {}, library, _Pipeline
    )
    library.finalize()
    call = imputils.user_function(result.fndesc, [library])
    calling = _calling_context(result.target_context, is_step)

    def implementation(_context: Any, *rest: Any) -> Any:
        return call(calling, *rest)

    implementation.libs = call.libs  # type: ignore[attr-defined]
    context._defns[result.fndesc].append(implementation, call.signature)
    # These hold numba's whole analysis, which the garbage collector would go through again and again.
    result.fndesc.typemap = result.fndesc.calltypes = None
    return result._replace(type_annotation="", metadata=None)


class _Flags(compiler.Flags):  # type: ignore[misc]
    """These flags never change, and so need not be copied and compared anew at every operator that numba looks up."""

    def copy(self) -> "_Flags":
        return self

    def __hash__(self) -> int:
        return id(self)


@cache
def _flags(is_step: bool) -> _Flags:
    flags = _Flags()
    options = {"nopython": True, "error_model": "numpy", "_nrt": not is_step, "forceinline": is_step}
    _TARGET.options.parse_as_flags(flags, options)
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    return flags


class _WholeArguments:
    """Passes each argument as one value. It is for steps, whose calls vanish when they are inlined."""

    def __init__(self, context: Any, kinds: tuple[Any, ...]) -> None:
        self.argument_types = tuple(context.get_value_type(kind) for kind in kinds)

    def as_arguments(self, _builder: Any, values: list[Any]) -> list[Any]:
        return list(values)

    from_arguments = as_arguments

    def assign_names(self, *_: object) -> None:
        pass


def _calling_context(context: Any, is_step: bool) -> Any:
    if is_step:
        context = context.subtarget()
        context.get_arg_packer = partial(_WholeArguments, context)
    return context


class _Lower(lowering.Lower):  # type: ignore[misc]
    """A variable that only ever names an argument or a field of one is borrowed: the caller keeps it alive.

    It gets no place on the stack and counts no references. Each use reads it from the argument.
    """

    context: Any

    def init(self) -> None:
        super().init()
        # The context is this function's own. It would look for new extensions again at every call that it lowers.
        self.context.refresh()
        self.context.refresh = lambda: None

    @cached_property
    def call_conv(self) -> Any:
        return _calling_context(self.context, self.flags.forceinline).call_conv

    def setup_function(self, description: Any) -> None:
        own, self.context = self.context, self.call_conv.context
        super().setup_function(description)
        self.context = own

    @cached_property
    def _borrowed(self) -> dict[str, tuple[int, ...]]:
        """Map each such variable to the position of the argument and those of the fields that lead to it."""
        statements = [each for _, block in sorted(self.blocks.items()) for each in block.find_insts(ir.Assign)]
        counts = Counter(statement.target.name for statement in statements)
        paths: dict[str, tuple[int, ...]] = {}
        for statement in statements:
            name = statement.target.name
            path, kind = self._origin(statement.value, paths)
            if path and counts[name] == 1 and kind == self.typeof(name):
                paths[name] = path
        return paths

    def _origin(self, value: Any, paths: dict[str, tuple[int, ...]]) -> tuple[tuple[int, ...], Any]:
        if isinstance(value, ir.Arg):
            kind = self.fndesc.argtypes[value.index]
            return (() if isinstance(kind, types.Omitted) else (value.index,)), kind
        if isinstance(value, ir.Var):
            return paths.get(value.name, ()), self.typeof(value.name)
        if isinstance(value, ir.Expr) and value.op in ("getattr", "static_getitem", "exhaust_iter"):
            path, kind = paths.get(value.value.name), self.typeof(value.value.name)
            if path and isinstance(kind, types.BaseTuple):
                if value.op == "exhaust_iter":
                    return path, kind
                fields = getattr(kind, "fields", ())
                field = value.index if value.op != "getattr" else value.attr in fields and fields.index(value.attr)
                if type(field) is int and field >= 0:
                    return (*path, field), kind[field]
        return (), None

    def lower_inst(self, statement: Any) -> None:
        if not (isinstance(statement, ir.Assign) and statement.target.name in self._borrowed):
            super().lower_inst(statement)

    def loadvar(self, name: str) -> Any:
        if name not in self._borrowed:
            return super().loadvar(name)
        argument, *fields = self._borrowed[name]
        return self.builder.extract_value(self.fnargs[argument], fields) if fields else self.fnargs[argument]

    def delvar(self, name: str) -> None:
        if name not in self._borrowed:
            super().delvar(name)

    def incref(self, kind: Any, value: Any) -> None:
        self._count(super().incref, kind, value)

    def decref(self, kind: Any, value: Any) -> None:
        self._count(super().decref, kind, value)

    def _count(self, count: Callable[[Any, Any], None], kind: Any, value: Any) -> None:
        """numba would first take the value apart, down to each array's strides, even where it has nothing to count."""
        if not self.context.enable_nrt or not self.context.data_model_manager[kind].contains_nrt_meminfo():
            return
        if isinstance(kind, types.BaseTuple):
            for position, member in enumerate(kind):
                self._count(count, member, self.builder.extract_value(value, position))
        elif isinstance(kind, types.Array):
            count(types.MemInfoPointer(kind.dtype), self.builder.extract_value(value, 0))
        else:
            count(kind, value)

    def _alloca_var(self, name: str, kind: Any) -> None:
        if name not in self._borrowed:
            super()._alloca_var(name, kind)


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.BaseNativeLowering):  # type: ignore[misc]
    _name = "widthbench_lowering"
    lowering_class = _Lower


class _Pipeline(compiler.Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        (manager,) = super().define_pipelines()
        manager.passes = [
            (_Lowering if each is typed_passes.NativeLowering else each, why) for each, why in manager.passes
        ]
        return [manager]
