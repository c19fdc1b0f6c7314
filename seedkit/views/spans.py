"""What `explain` says of some bytes."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Span:
    """A field or padding claims its bytes. A note or damage claims none, and speaks of the byte at its offset."""

    offset: int
    size: int
    name: str
    value: str = ""
    meaning: str = ""
    kind: Literal["field", "padding", "note", "damage"] = "field"


def note(offset: int, name: str, value: str = "", meaning: str = "") -> Span:
    return Span(offset, 0, name, value, meaning, "note")


@dataclass
class Section:
    """A data record, a volume's logical record, or bytes that are neither. Its fields are worked out on demand."""

    title: str
    offset: int
    size: int
    fields: Callable[[], Iterable[Span]]
    is_data: bool = False
    damage: tuple[Span, ...] = ()

    def spans(self) -> list[Span]:
        """In order, with whatever no field claims marked as padding."""
        spans, reached, end = [], self.offset, self.offset + self.size
        for span in sorted([*self.fields(), *self.damage, note(end, "")], key=lambda span: span.offset):
            if span.offset > reached and (span.size or not span.name):
                spans.append(Span(reached, span.offset - reached, "padding", kind="padding"))
            spans += [span] if span.name else []
            reached = max(reached, span.offset + span.size) if span.size else reached
        return spans
