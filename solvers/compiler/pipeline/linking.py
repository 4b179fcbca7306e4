"""Turns kernels into machine code, with each function optimised as seldom as can be.

numba optimises every function and makes machine code of it, and then does both again inside each of its callers.
Here a function stays a fragment in LLVM's language. A kernel that Python calls is linked with the fragments that it
reaches, and only that whole is optimised and becomes machine code.
"""

import copy
from typing import Any

from llvmlite import binding
from numba.core import cgutils, codegen, environment


def link(fragment: Any) -> Any:
    """Make the function callable from Python. It runs without the GIL, so that another thread can spend its budget."""
    context, description = fragment.target_context, copy.copy(fragment.fndesc)
    # An environment holds a function's Python objects, and numba knows it by name across processes. The entry has
    # objects that the fragment lacks, so under one name a fragment's environment would spoil a cached entry.
    description.env_name += "_entry"
    objects = environment.Environment.from_fndesc(description)
    library = _Whole(context.codegen(), description.qualname)
    library.entry, library.environment = description.llvm_cpython_wrapper_name, description.env_name
    library.enable_object_caching()
    with context.push_code_library(library):
        context.create_cpython_wrapper(library, description, objects, fragment.call_helper, True)
        library.add_linking_library(fragment.library)
        entry_point = context.get_executable(library, description, objects)
    whole = fragment._replace(library=library, entry_point=entry_point, fndesc=description, environment=objects)
    for needed in whole._find_referenced_environments():
        library.codegen.set_env(needed.env_name, needed)
    return whole


class Fragment(codegen.JITCodeLibrary):  # type: ignore[misc]
    """One function, tidied just enough that its callers have less to copy."""

    def add_ir_module(self, written: Any) -> None:
        module = binding.parse_assembly(cgutils.normalize_ir_text(str(written)))
        self._tidy(module)
        self._final_module.link_in(module)

    def _tidy(self, module: Any) -> None:
        passes = binding.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.add_instruction_combine_pass()
        passes.add_refprune_pass()
        passes.run(module, self._codegen._pass_builder())
        # A kernel's loops come out faster if they are put in order before the steps are inlined into them.
        for function in module.functions:
            if not function.is_declaration and not any(b"inline" in each for each in function.attributes):
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)

    def add_linking_library(self, library: Any) -> None:
        self._linking_libraries.append(library)

    def finalize(self) -> None:
        self._finalized = True


class _Whole(Fragment):
    """Only `entry` is seen from outside, so LLVM may drop what it has inlined and arguments that nothing reads."""

    entry: str
    environment: str

    def add_ir_module(self, written: Any) -> None:
        # The entry only unpacks Python's objects, at great length. Optimising it would gain nothing.
        for attribute in ("noinline", "optnone"):
            written.get_global(self.entry).attributes.add(attribute)
        super().add_ir_module(written)

    def finalize(self) -> None:
        module = self._final_module
        reached = _reached(self._linking_libraries)
        for library in reached:
            if isinstance(library, Fragment):
                module.link_in(library._final_module, preserve=True)
        # numba's own come last, since the linker takes from them only what has been asked for.
        for library in reached:
            if not isinstance(library, Fragment):
                module.link_in(library._get_module_for_linking(), preserve=True)
        for function in module.functions:
            if not function.is_declaration and function.name != self.entry:
                function.linkage = binding.Linkage.internal
        # Only a fragment that prints or the like has a use for its environment.
        for variable in module.global_variables:
            if variable.linkage == binding.Linkage.common and variable.name != self.environment:
                variable.linkage = binding.Linkage.linkonce_any
        passes, builder = self._codegen._module_pass_manager()
        passes.run(module, builder)
        self._finalize_final_module()


def _reached(libraries: list[Any]) -> list[Any]:
    """List these libraries and all that the fragments among them need, each once."""
    found: dict[Any, None] = {}
    waiting = list(libraries)
    while waiting:
        if (library := waiting.pop()) not in found:
            found[library] = None
            waiting += library._linking_libraries if isinstance(library, Fragment) else ()
    return list(found)
