"""Compiling a kernel with Numba, into a C function that runs without it.

So a kernel allocates nothing and raises nothing. Its caller gives it any scratch memory.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import llvmlite.binding as llvm
import numba

from .cache import ObjectCode, host_features

# There is no fastmath, which would break the NaN checks.
_OPTIONS = {"error_model": "numpy"}

inline = numba.njit(inline="always", **_OPTIONS)


def is_disabled() -> bool:
    return bool(numba.config.DISABLE_JIT)


@cache
def cpu_features() -> str:
    """The features that Numba compiles for, as LLVM spells them."""
    if numba.config.CPU_FEATURES is not None:
        return str(numba.config.CPU_FEATURES)
    # Numba turns AVX off when asked, and on some virtual machines. LLVM aborts on an instruction that is off.
    return host_features() if numba.config.ENABLE_AVX else host_features().replace("+avx", "-avx")


def _target_machine() -> llvm.TargetMachine:
    """With the settings that Numba gives its own."""
    target = llvm.Target.from_triple(llvm.get_process_triple())
    relocation = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    cpu = numba.config.CPU_NAME or llvm.get_host_cpu_name()
    return target.create_target_machine(cpu, cpu_features(), 3, relocation, "jitdefault", jit=True)


@dataclass(frozen=True)
class KernelSource:
    function: Callable[..., None]
    signature: str

    @cached_property
    def _argument_types(self) -> tuple[Any, ...]:
        return tuple(eval(self.signature, dict(vars(numba.types))).args)

    @cached_property
    def _c_function(self) -> Any:
        """It takes each array as a pointer and then a shape, and puts them together again with `carray`."""
        c_types = {}
        arguments = []
        for name, kind in zip(inspect.signature(self.function).parameters, self._argument_types, strict=True):
            if isinstance(kind, numba.types.Array):
                shape = [f"{name}_size_{axis}" for axis in range(kind.ndim)]
                c_types[name] = numba.types.CPointer(kind.dtype)
                c_types |= dict.fromkeys(shape, numba.types.int64)
                arguments.append(f"carray({name}, ({', '.join(shape)},))")
            else:
                c_types[name] = kind
                arguments.append(name)
        names = {"__name__": __name__, "carray": numba.carray, "kernel": numba.njit(**_OPTIONS)(self.function)}
        entry = eval(f"lambda {', '.join(c_types)}: kernel({', '.join(arguments)})", names)
        return numba.cfunc(numba.types.void(*c_types.values()), **_OPTIONS)(entry)

    def _module(self) -> llvm.ModuleRef:
        """Once the C function is the only way in, LLVM can see that Numba's runtime is not called, and drop it."""
        module = llvm.parse_assembly(self._c_function.inspect_llvm())
        for function in module.functions:
            if not function.is_declaration and function.name != self._c_function.native_name:
                function.linkage = "internal"
        passes = llvm.create_pass_builder(_target_machine(), llvm.create_pipeline_tuning_options(2))
        passes.getModulePassManager().run(module, passes)
        return module

    def assembly(self) -> str:
        return str(_target_machine().emit_assembly(self._module()))

    def compile(self) -> ObjectCode:
        module = self._module()
        arguments = [(str(getattr(x, "dtype", x)), getattr(x, "ndim", 0)) for x in self._argument_types]
        externals = [x.name for x in module.functions if x.is_declaration and not x.name.startswith("llvm.")]
        return ObjectCode(self._c_function.native_name, arguments, externals, _target_machine().emit_object(module))


def kernel(signature: str) -> Callable[[Callable[..., None]], KernelSource]:
    """Mark a function as a kernel, with its one signature. `compiled.py` lists them."""
    return lambda function: KernelSource(function, signature)
