"""Spares numba from optimising and assembling each helper, which only ever runs inside a kernel.

That work is repeated at each depth of nesting, and is an eighth of a first run. numba has no option
for this, so its classes are extended, in those versions that the tests have been run on.
"""

from typing import Any

import numba
from numba.core import codegen, compiler

_NEWEST_TESTED = (0, 68)


def options() -> dict[str, Any]:
    if numba.version_info.short > _NEWEST_TESTED:
        return {}

    class Library(codegen.JITCodeLibrary):
        _final_module: Any

        def _optimize_final_module(self) -> None:
            """The kernel that links this code in optimises it."""

        def _finalize_final_module(self) -> None:
            # numba needs the module's variables in memory, but none of its functions.
            whole, self._final_module = self._final_module, self._final_module.clone()
            for function in self._final_module.functions:
                if not function.is_declaration:
                    function.linkage = "available_externally"
            super()._finalize_final_module()
            self._final_module = whole

    class Pipeline(compiler.Compiler):
        def compile_extra(self, function: Any) -> Any:
            self.state.library = Library(self.state.targetctx.codegen(), function.__qualname__)
            return super().compile_extra(function)

    return {"pipeline_class": Pipeline}
