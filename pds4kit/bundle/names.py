"""Where a product lies, and what it and its twin are called. `layout.py` shows the names in their folders.

A file's name has up to four parts. The profile's templates give the *stem*, and the kind of product gives both ends:

    prefix      stem                       revision   suffix
                xb.elyse.02.bhu.2019.042   .5         .mseed
    dataless.   xb.elyse.2019.171                     .seed

The name without its last extension is also the last part of the product's LID (PDS4 Standards Reference, section 6D).

A changed product never takes the place of the released one. The profile's `on_change` chooses what happens instead:

    "revision"   It gets the next number in its name, and so a new LID. To PDS4 it is another product.
    "version"    It keeps its name and LID, gets the next VID, and lies in a folder v2, v3 and so on.
"""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from .._seedkit import split_time
from ..base.errors import Pds4Error
from ..labels import LIDVID, VID
from ..labels.file_names import checked_path
from ..profiles.dictionaries import dictionary_limits
from ..profiles.model import SEED_COLLECTION, TABLE_COLLECTION, Naming, Profile
from ..profiles.templates import CODES, Values, fill
from .numbering import REVISION_NUMBER, folder_version, split_off_revision

FIRST_VERSION = VID(1, 0)

_MOST_EARLIER_REVISIONS = 1000  # that are looked for; a revision may be as large a number as a date

_ALLOWED_IN_A_NAME = re.compile(r"[a-z0-9_-]*")
_EVENT_ID = re.compile(r"[a-z0-9_-]+(\.[a-z0-9_-]+)*")
_YEAR_AND_DAY = re.compile(r"[0-9]{4}\.[0-9]{3}")
_ENDS_LIKE_A_REVISION_OR_TABLE = re.compile(r".*\.([0-9]+|a)")


@dataclass(frozen=True)
class ProductKind:
    """One of the four kinds of seismic product."""

    key: str  # its table in the profile's [labels]
    product_type: str  # what the missions' labels call it
    collection: str
    prefix: str  # of the file's name
    suffix: str

    def fits(self, file_name: str) -> bool:
        """Return whether a file is named as those of this kind are."""
        return file_name.startswith(self.prefix) and file_name.endswith(self.suffix)


NAMES_OF_CONTAINERS = ("bundle_", "collection_")  # how the labels of bundles and collections begin, and no others may

MINISEED = ProductKind("miniseed", "Mini-SEED", SEED_COLLECTION, "", ".mseed")
GEOCSV = ProductKind("geocsv", "GeoCSV", TABLE_COLLECTION, "", ".a.csv")
DATALESS = ProductKind("dataless", "Dataless-SEED", SEED_COLLECTION, "dataless.", ".seed")
STATIONXML = ProductKind("stationxml", "StationXML", TABLE_COLLECTION, "stationxml.", ".sxml")
TWINS = {MINISEED: GEOCSV, GEOCSV: MINISEED, DATALESS: STATIONXML, STATIONXML: DATALESS}


@dataclass(frozen=True, slots=True)
class Identity:
    """What a pair of twins have in common. With a kind of product, it gives one twin's name, path and LIDVID.

    >>> day = Identity("data/xb", "xb.elyse.02.bhu.2019.042", revision=5)
    >>> day.path(MINISEED)
    'data/xb/xb.elyse.02.bhu.2019.042.5.mseed'
    >>> day.label_path(GEOCSV)
    'data/xb/xb.elyse.02.bhu.2019.042.5.a.xml'
    >>> station = Identity("data/xb", "xb.elyse.2019.171")
    >>> station.after(station).path(DATALESS)
    'data/xb/v2/dataless.xb.elyse.2019.171.seed'
    """

    # The repr of this class goes into a build's fingerprints: see `builder/staging.py` before renaming anything.
    directory: str  # within the bundle, without any folder of a version
    stem: str
    revision: int | None = None  # None where changes are counted by versions
    vid: VID = FIRST_VERSION

    def file_name(self, kind: ProductKind) -> str:
        """Return the name of one twin's file."""
        revision = "" if self.revision is None else f".{self.revision}"
        return f"{kind.prefix}{self.stem}{revision}{kind.suffix}"

    def path(self, kind: ProductKind) -> str:
        """Return the path of one twin's file within the bundle."""
        return f"{version_folder(self.directory, self.vid)}/{self.file_name(kind)}"

    def label_path(self, kind: ProductKind) -> str:
        """Return the path of one twin's label within the bundle."""
        return without_extension(self.path(kind)) + ".xml"

    def lidvid(self, kind: ProductKind, profile: Profile) -> LIDVID:
        """Return one twin's identifier. Raises Pds4Error if its name makes no valid LID."""
        collection = profile.collection_lid(kind.collection)
        return LIDVID(collection.child(without_extension(self.file_name(kind))), self.vid)

    def predecessors(self) -> list[Identity]:
        """Return the earlier revisions or versions that may have been released, oldest first."""
        if self.revision is None:
            return [replace(self, vid=VID(major)) for major in range(1, self.vid.major)]
        oldest = max(self.revision - _MOST_EARLIER_REVISIONS, 0)
        return [replace(self, revision=number) for number in range(oldest, self.revision)]

    def after(self, previous: Identity | None) -> Identity:
        """Return this identity, moved on to a free revision or version if the released `previous` has its stem."""
        if not previous or previous.stem != self.stem:
            return self
        if self.revision is None or previous.revision is None:
            return replace(self, vid=previous.vid.next_major())
        return replace(self, revision=max(self.revision, previous.revision + 1))


def without_extension(name: str) -> str:
    """Return a name or path up to its last dot."""
    return name.rpartition(".")[0]


def version_folder(directory: str, vid: VID) -> str:
    """Return the folder for one version of the products of `directory`.

    >>> [version_folder("data", vid) for vid in (VID(1, 0), VID(2, 0), VID(2, 1))]
    ['data', 'data/v2', 'data/v2_1']
    """
    if vid == FIRST_VERSION:
        return directory
    if vid.minor:
        return f"{directory}/v{vid.major}_{vid.minor}"
    return f"{directory}/v{vid.major}"


# From codes and dates to a name. A profile's templates have placeholders such as {station}, and these are their values.


def station_of(channel_id: str) -> str:
    """Return NETWORK.STATION from NETWORK.STATION.LOCATION.CHANNEL."""
    return channel_id.rsplit(".", 2)[0]


def code_values(name: str) -> dict[str, str]:
    """Return the placeholders' values for a network, a station or a whole channel id.

    >>> code_values("XB.ELYSE")
    {'network': 'xb', 'station': 'elyse'}
    """
    return dict(zip(CODES, name.lower().split(".")))


def date_values(time_ns: int) -> dict[str, str]:
    """Return the placeholders' values for the UTC day of a time, which is in nanoseconds since 1970.

    >>> date_values(0)
    {'year': '1970', 'day': '001'}
    """
    year, day, *_ = split_time(time_ns)
    return {"year": f"{year:04}", "day": f"{day:03}"}


def check_allowed(profile: Profile, values: Values) -> None:
    """Raise Pds4Error for a value that the profile or its dictionary forbids, or that cannot be part of a name."""
    limits = dictionary_limits(profile)
    for name, value in values.items():
        pattern = profile.allowed.get(name)
        if pattern is not None and not re.fullmatch(pattern, value):
            raise Pds4Error(f"the {name} is {value!r}, and the profile allows only {pattern}")
        if name in limits and not re.fullmatch(limits[name], value):
            raise Pds4Error(f"the {name} is {value!r}, and the mission's dictionary allows only {limits[name]}")
        if name == "event" and value:
            _check_event(profile, value)
        if name in CODES and not _ALLOWED_IN_A_NAME.fullmatch(value):
            raise Pds4Error(f"the {name} is {value!r}, and a PDS4 name can have only letters, digits, _ and -")


def _check_event(profile: Profile, event: str) -> None:
    """Raise Pds4Error for an event's id that makes no PDS4 name, or the name of another product.

    An id may have several parts, as InSight's s0105a.mqs2019fddj has.
    """
    if not _EVENT_ID.fullmatch(event):
        rule = "a PDS4 name can have only letters, digits, _ and -, with single dots between them"
        raise Pds4Error(f"the event is {event!r}, and {rule}")
    if _YEAR_AND_DAY.fullmatch(event):
        raise Pds4Error(f"the event is {event!r}, which would give it the name of a day: put a letter before it")
    has_no_revision = profile.events is not None and profile.events.on_change == "version"
    if has_no_revision and _ENDS_LIKE_A_REVISION_OR_TABLE.fullmatch(event):
        raise Pds4Error(
            f"the event is {event!r}, whose end would be read as a revision or a table's: leave out the dot"
        )


def first_identity(profile: Profile, naming: Naming, values: Values, revision: int | None = None) -> Identity:
    """Return the identity that a product gets if nothing of its name is released.

    `naming` is the profile's table for this sort of product, and `values` fill its templates. `revision` takes the
    place of the profile's first revision, where names have one. Raises Pds4Error for a name that is not allowed.
    """
    check_allowed(profile, values)
    if naming.on_change == "version":
        revision = None
    elif revision is None:
        revision = naming.first_revision
    # An event's id may have dots, but a folder's name may not (PDS4 Standards Reference, section 6C).
    values_for_folders = {name: value.replace(".", "_") for name, value in values.items()}
    directory = checked_path(fill(naming.directory, values_for_folders), is_folder=True)
    profile.check_folder(directory, values_for_folders)
    return Identity(directory, fill(naming.name, values).lower(), revision)


# And back: from names to revisions and versions.


def split_revision(name: str, naming: Naming) -> tuple[str, int | None]:
    """Return the stem and the revision in a name that has no prefix or suffix. The revision is None if it has none."""
    stem, _, last_part = name.rpartition(".")
    if naming.on_change == "revision" and REVISION_NUMBER.fullmatch(last_part):
        return stem, int(last_part)
    return name, None


class Rank(NamedTuple):
    """How late a file is among the files of one product. The greater rank is the later."""

    revision: int
    version: int
    minor_version: int = 0


def rank_of(path: str) -> Rank:
    """Return the revision in the name of a bundle's file, and the version in that of its folder. Needs no profile.

    >>> rank_of("data/xb.elyse.02.bhu.2019.042.5.mseed")
    Rank(revision=5, version=1, minor_version=0)
    >>> rank_of("data/v2/dataless.xb.elyse.2019.171.seed")
    Rank(revision=0, version=2, minor_version=0)
    """
    file_name = unpacked_name(path)
    revision = None
    for kind in (MINISEED, DATALESS, STATIONXML):
        if file_name.endswith(kind.suffix):
            name = file_name.removeprefix(kind.prefix).removesuffix(kind.suffix)
            _, revision = split_off_revision(name, is_waveform=kind == MINISEED)
    vid = folder_version(path) or FIRST_VERSION
    return Rank(revision or 0, vid.major, vid.minor)


class Latest(NamedTuple):
    """The newest revision and version of a released product."""

    revision: int | None
    vid: VID


def latest_by_stem(versions: dict[str, VID], naming: Naming, prefix: str = "") -> dict[str, Latest]:
    """Return the newest revision and version of each released product, by its stem, the latest released last.

    `versions` is what `Released.versions` gives. Only names that begin with `prefix` count.
    """
    latest: dict[str, Latest] = {}
    for name, vid in versions.items():
        if not name.startswith(prefix):
            continue
        stem, revision = split_revision(name.removeprefix(prefix), naming)
        if stem in latest:
            if (revision or 0) < (latest[stem].revision or 0):
                continue
            del latest[stem]  # so that it goes to the end
        latest[stem] = Latest(revision, vid)
    return latest


def unpacked_name(path: str) -> str:
    """Return an input's file name in lower case, without the ending of its compression.

    >>> unpacked_name("download/XB.ELYSE.02.BHU.2019.171.3.mseed.bz2")
    'xb.elyse.02.bhu.2019.171.3.mseed'
    """
    return re.sub(r"\.(gz|bz2|xz)$", "", os.path.basename(path).lower())
