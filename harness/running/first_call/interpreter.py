"""Runs a kernel's source as Python, with the results of its machine code at about a hundredth of the speed.

On a small graph that takes less time than compiling. The source is rewritten to compute with `machine_numbers`.
"""

import ast
import linecache
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from numba.extending import is_jitted

from harness.running.first_call import machine_numbers

_DIVISIONS = {ast.Div: "quotient", ast.FloorDiv: "floor_quotient", ast.Mod: "remainder"}
_HELPERS = {f"_machine_{name}": value for name, value in vars(machine_numbers).items()} | {
    f"_machine_{name}": value for name, value in machine_numbers.CALLS.items()
}
_STORE = """
try:
    _array[_index] = _value
except OverflowError:
    _machine_store_truncated(_array, _index, _value)
"""


def interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    """Return what Python can call in place of the kernel that has this source."""

    def call(*arguments: Any) -> Any:
        with np.errstate(all="ignore"):
            return _each(_as_python, _rewritten(function)(*_each(machine_numbers.loaded, arguments)))

    return call


def _as_python(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _each(convert: Callable[[Any], Any], value: Any) -> Any:
    if not isinstance(value, tuple):
        return convert(value)
    return getattr(type(value), "_make", tuple)(_each(convert, member) for member in value)


@cache
def _rewritten(function: Any) -> Callable[..., Any]:
    code = function.__code__
    last = max(end for _, end, _, _ in code.co_positions() if end)
    lines = linecache.getlines(code.co_filename, function.__globals__)[code.co_firstlineno - 1 : last]
    definition = ast.parse("\n" * (code.co_firstlineno - 1) + "".join(lines)).body[0]
    assert isinstance(definition, ast.FunctionDef)
    definition.decorator_list = []
    module = _Rewriter().visit(ast.Module([definition], []))

    names: dict[str, Any] = function.__globals__ | _HELPERS
    for name, value in function.__globals__.items():
        if is_jitted(value):
            names[name] = partial(_first_call, names, name, value.py_func)
        elif not name.startswith("__"):
            names[name] = getattr(value, "in_python", None) or machine_numbers.loaded(value)
    exec(compile(ast.fix_missing_locations(module), code.co_filename, "exec"), names)
    return names[function.__name__]


def _first_call(names: dict[str, Any], name: str, function: Callable[..., Any], *arguments: Any, **named: Any) -> Any:
    """A callee is rewritten only if it is reached."""
    names[name] = _rewritten(function)
    return names[name](*arguments, **named)


def _helper(name: str, *arguments: ast.expr) -> ast.Call:
    return ast.copy_location(ast.Call(ast.Name(f"_machine_{name}", ast.Load()), list(arguments), []), arguments[0])


def _assignment(name: str, value: ast.expr) -> ast.stmt:
    return ast.Assign([ast.Name(name, ast.Store())], value)


def _variable(name: str) -> ast.expr:
    return ast.Name(name, ast.Load())


def _operation(left: ast.expr, operator: ast.operator, right: ast.expr) -> ast.expr:
    if type(operator) in _DIVISIONS and not isinstance(right, ast.Constant):
        return _helper(_DIVISIONS[type(operator)], left, right)
    result = ast.BinOp(left, operator, right)
    is_nudge = isinstance(operator, ast.Add | ast.Sub) and isinstance(right, ast.Constant)
    can_overflow = isinstance(operator, ast.Add | ast.Sub | ast.Mult | ast.LShift | ast.Pow) and not is_nudge
    return _helper("wrapped", result) if can_overflow else result


def _index(node: ast.expr) -> ast.expr:
    """Turn an index into a value of its own, which `a:b` is not."""
    if isinstance(node, ast.Slice):
        parts = [part or ast.Constant(None) for part in (node.lower, node.upper, node.step)]
        return ast.Call(_variable("slice"), parts, [])
    return ast.Tuple([_index(part) for part in node.elts], ast.Load()) if isinstance(node, ast.Tuple) else node


def _place(target: ast.Subscript) -> list[ast.stmt]:
    return [_assignment("_array", target.value), _assignment("_index", _index(target.slice))]


def _assign(target: ast.expr, value: ast.expr) -> list[ast.stmt]:
    if isinstance(target, ast.Subscript):
        return [_assignment("_value", value), *_place(target), *ast.parse(_STORE).body]
    if not isinstance(target, ast.Tuple):
        return [ast.Assign([target], value)]
    value = value if isinstance(value, ast.Tuple) else _helper("each_loaded", value)
    if all(isinstance(member, ast.Name) for member in target.elts):
        return [ast.Assign([target], value)]
    names = [f"_{member.lineno}_{member.col_offset}_{member.end_col_offset}" for member in target.elts]
    unpack = ast.Assign([ast.Tuple([ast.Name(name, ast.Store()) for name in names], ast.Store())], value)
    stores = (_assign(member, _variable(name)) for member, name in zip(target.elts, names, strict=True))
    return [unpack, *(statement for statements in stores for statement in statements)]


class _Rewriter(ast.NodeTransformer):
    """Each rule gets a node whose children are rewritten already."""

    def visit(self, node: ast.AST) -> Any:
        if isinstance(node, ast.arguments):
            return node
        node = self.generic_visit(node)
        result = self._expression(node) or self._statement(node) or node
        for made in result if isinstance(result, list) else ():
            ast.copy_location(made, node)
        return result

    def _expression(self, node: ast.AST) -> ast.expr | None:
        match node:
            case ast.Subscript(ctx=ast.Load()):
                return _helper("loaded", node)
            case ast.BinOp(left, operator, right):
                return _operation(left, operator, right)
            case ast.UnaryOp(ast.Invert(), operand):
                return _helper("inverted", operand)
            case ast.Call(ast.Attribute(ast.Name(owner), name)) if f"{owner}.{name}" in machine_numbers.CALLS:
                return _helper(f"{owner}.{name}", *node.args)
            case ast.Call(ast.Attribute()):
                return _helper("loaded", node)
        return None

    def _statement(self, node: ast.AST) -> list[ast.stmt] | None:
        match node:
            case ast.For() | ast.comprehension():
                node.iter = _helper("each_loaded", node.iter)
            case ast.Assign([target], value):
                return _assign(target, value)
            case ast.Assign(targets, value):
                stores = (_assign(target, _variable("_shared")) for target in targets)
                return [_assignment("_shared", value), *(statement for each in stores for statement in each)]
            case ast.AugAssign(ast.Subscript() as target, operator, value):
                old = _helper("loaded", ast.Subscript(_variable("_array"), _variable("_index"), ast.Load()))
                new = _assignment("_value", _operation(old, operator, value))
                return [*_place(target), new, *ast.parse(_STORE).body]
            case ast.AugAssign(ast.Name(name), operator, value):
                # An array changes in place, and a number follows the rules of the plain operator.
                is_array = _helper("is_array", _variable(name))
                plain = _assignment(name, _operation(_variable(name), operator, value))
                return [ast.If(is_array, [node], [plain])]
        return None
