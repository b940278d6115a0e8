"""A cache for manifolds."""

import atexit
from collections.abc import Callable
from functools import lru_cache
from typing import ParamSpec, TypeVar, cast

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def kept(count: int) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """`lru_cache`, emptied at exit. manifold3d reports any solid that is still alive then as a leak, on stderr."""

    def keep(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        cached = lru_cache(maxsize=count)(function)
        atexit.register(cached.cache_clear)
        return cast(Callable[_Arguments, _Result], cached)

    return keep
