"""PDS4 bundles of seismic data: build, validate and read them."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from seedkit.version import VERSION as __version__

if TYPE_CHECKING:
    from pds4kit.build.builder import build_bundle
    from pds4kit.build.results import BuildResult
    from pds4kit.errors import Pds4Error

__all__ = ["BuildResult", "Pds4Error", "__version__", "build_bundle"]

_HOMES = {"build_bundle": "build.builder", "BuildResult": "build.results", "Pds4Error": "errors"}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'pds4kit' has no attribute {name!r}")
        return getattr(import_module(f"pds4kit.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
