"""Numbers that carry their uncertainty, and the place where any part of an inventory keeps a format's extras."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any, Self


class Measured(float):
    """A float in every respect, which also knows what the file said about it."""

    plus_error: float | None = None
    minus_error: float | None = None
    method: str | None = None
    unit: str | None = None
    datum: str | None = None
    number: int | None = None  # its place in a list, where the file numbers it

    def __new__(cls, value: float, **notes: float | str | None) -> Self:
        measured = super().__new__(cls, value)
        for name, note in notes.items():
            if name not in Measured.__annotations__:
                raise TypeError(f"Measured has no {name!r}")
            setattr(measured, name, note)
        return measured


class Root(complex):
    """A pole or zero: a complex number whose `parts` may each be Measured."""

    parts: tuple[float, float]
    number: int | None

    def __new__(cls, real: float, imaginary: float, number: int | None = None) -> Self:
        root = super().__new__(cls, real, imaginary)
        root.parts, root.number = (real, imaginary), number
        return root


def parts_of(root: complex) -> tuple[float, float]:
    return root.parts if isinstance(root, Root) else (root.real, root.imag)


@dataclass(kw_only=True)
class Part:
    """Any part of an inventory."""

    # What StationXML had here beyond its schema: attributes by "{namespace}name", and elements as (name, XML text).
    xml_attributes: dict[str, str] = field(default_factory=dict, repr=False)
    xml_elements: list[tuple[str, str]] = field(default_factory=list, repr=False)
    # What dataless SEED had here that StationXML cannot say, by name. A value that is SEED's usual one is left out.
    seed_only: dict[str, Any] = field(default_factory=dict, repr=False)


def all_parts(part: Part) -> Iterator[Part]:
    """This part and every part within it."""
    yield part
    for declared in fields(part):
        value = getattr(part, declared.name)
        for item in value if isinstance(value, list) and value and isinstance(value[0], Part) else [value]:
            if isinstance(item, Part):
                yield from all_parts(item)
