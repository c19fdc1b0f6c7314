"""What the steps of a build hand on, and what the build tells its caller.

Each holds the one before it: a `Staged` file is part of a `Member`, which is part of an `Outcome`, and the outcomes add
up to the `BuildResult`. None holds samples, so they are cheap to send from one process to another.

`Staged` and `Member` are written to disk as JSON lists, for a build that carries on after a killed one. The order of
their fields is therefore part of a file format, which `staging.py` and `workspace.py` show.
"""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from .._seedkit import Finding

Action = Literal["new", "changed", "unchanged"]


class Staged(NamedTuple):
    """A finished file that waits in the staging folder."""

    path: str  # that it will have within the bundle
    key: str  # its name while it waits
    size: int  # in bytes
    md5: str


class Member(NamedTuple):
    """A product, as far as its collection needs to know it."""

    collection: str  # the collection's name in the profile
    lidvid: str
    files: list[Staged]  # with the label
    stations: list[str]  # that it is about, as NETWORK.STATION
    start_ns: int | None = None
    stop_ns: int | None = None


@dataclass(slots=True)
class Outcome:
    """What became of one product, or of a pair of twins."""

    path: str = ""  # within the bundle
    action: Action | None = None  # None if it could not be built
    members: list[Member] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)  # inputs that were left out, and why
    notes: list[str] = field(default_factory=list)  # to be given as warnings, which a worker cannot do itself
    is_stale: bool = False  # whether it is unchanged, but no longer what the profile and the metadata would give
    supplied_label: str | None = None  # the file that its label, at `path`, is a copy of; None if it was written here
    findings: list[Finding] = field(default_factory=list)  # that a validation would have against its labels


@dataclass
class BuildResult:
    """What `build_bundle` did, or in a dry run what it would do.

        version     the bundle's version after the build, such as "2.0"; None if there is no bundle
        new         the products that the bundle did not have
        changed     those that got a new revision or version
        unchanged   those for which the inputs had nothing new
        problems    a message for each input that was left out, which names it and says why
        stale       released products that no longer follow the profile or the metadata; `renew` mends them
        renewed     those among the changed that were stale
        is_release  whether the bundle got a new version, as it may for its own label's sake alone
        findings    what validation has against the release, as `Finding`s; if one is an error, it was not made

    Products are given as paths within the bundle, with forward slashes. A pair of twins, which say the same in SEED and
    in text, stands under its SEED file alone.
    """

    version: str | None = None
    new: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    stale: list[str] = field(default_factory=list)
    renewed: list[str] = field(default_factory=list)
    is_release: bool = False
    findings: list[Finding] = field(default_factory=list)
