"""How kernels are compiled, and where the machine code is kept."""

import hashlib
import inspect
import os
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, cast

import numba
import platformdirs
from numba.core.compiler import Compiler
from numba.core.compiler_lock import global_compiler_lock

from solver_core.ipm.kernels.caching import KernelCache, taking_turns, tell_unwritable

Kernel = Callable[..., Any]


class _LinkOnly(Compiler):
    """Leaves optimisation and machine code to the `kernel` that a function ends up in.

    Numba would do both again at every level of calls, which can double the first compilation. The
    two hooks are not public, so a release without them compiles in its usual way.
    """

    def compile_extra(self, function: Kernel) -> Any:
        state = self.state
        library = state.targetctx.codegen().create_library(function.__qualname__)
        if not all(hasattr(library, f"_{step}_final_module") for step in ("optimize", "finalize")):
            return super().compile_extra(function)
        library._optimize_final_module = lambda: None
        library._finalize_final_module = lambda: setattr(library, "_finalized", True)
        state.library, state.flags.no_compile = library, True
        result = super().compile_extra(function)
        key = object().__sizeof__  # Callers look the function up by a built-in that is its own.
        state.targetctx.insert_user_function(key, result.fndesc, [library])
        return result._replace(entry_point=key)


def inner(function: Kernel) -> Kernel:
    """Compile a function that only other kernels call. It cannot allocate."""
    options: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    options["no_rewrites"] = True  # These passes serve arrays, which it does not have.
    options["fastmath"] = {"contract"}  # Multiply and add at once, as lanes do.
    return numba.njit(function, error_model="numpy", pipeline_class=_LinkOnly, **options)


def inlined(function: Kernel) -> Kernel:
    """An `inner` function for a hot loop. A call would copy every pointer of its records."""
    compiled: Any = inner(function)
    compiled.targetoptions["forceinline"] = True
    return cast(Kernel, compiled)


def kernel(function: Kernel) -> Kernel:
    """Compile a function that Python calls: cached on disk, and run without the GIL.

    Numba checks a cached function against its own file only, so it would miss a change in a
    kernel that this one calls. Naming the cache folder by all their sources closes that gap.
    """
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiled, usual = numba.njit(function, **options), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder(function))
    try:
        compiled._cache = KernelCache(function)
        compiled.compile = partial(_compile_once, compiled, compiled.compile)
    except RuntimeError:
        tell_unwritable(cache_folder(function).parent, "no folder can be made there")
    finally:
        numba.config.CACHE_DIR = usual
    return compiled


def _compile_once(compiled: Any, compile_or_load: Kernel, signature: Any) -> Any:
    """Of the processes that need a new kernel at once, one compiles and the others load."""
    if is_cached(compiled):
        return compile_or_load(signature)
    lock = Path(compiled.stats.cache_path) / f"{compiled.py_func.__name__}.lock"
    with global_compiler_lock, taking_turns(lock):
        return compile_or_load(signature)


def has_cache(compiled: Any) -> bool:
    """Whether a `kernel` found a folder to keep its machine code in."""
    return bool(compiled.stats.cache_path)


def is_cached(compiled: Any) -> bool:
    """Whether calling a `kernel` will take no compilation."""
    folder, name = compiled.stats.cache_path, compiled.py_func.__name__
    return bool(compiled.signatures) or bool(folder and any(Path(folder).glob(f"*.{name}-*.nbc")))


def cache_folder(function: Kernel) -> Path:
    """The user's cache folder for the present sources of `function` and of these kernels."""
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("moqp", False)
    return Path(root) / "kernels" / _digest(Path(inspect.getfile(function)).parent)


@cache
def _digest(folder: Path) -> str:
    digest = hashlib.sha256(numba.__version__.encode())
    for source in sorted({*folder.glob("*.py"), *Path(__file__).parent.glob("*.py")}):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:12]
