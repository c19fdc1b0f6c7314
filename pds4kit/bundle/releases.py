"""What a bundle has released, which is where the next release starts from.

The bundle's own labels and inventories are the only record of that, so a bundle can be moved or copied and built on
elsewhere. The way leads from the top down:

    the bundle's latest label  ->  each collection's latest label  ->  its inventory  ->  the products' LIDVIDs

A collection's *inventory* is a table with a row for each member (PDS4 Standards Reference, section 9C). It has nothing
to do with seedkit's `Inventory` of stations. A row has the member's status and its identifier:

    P,urn:nasa:pds:insight_seis:data_seed:xb.elyse.02.bhu.2019.042.1::1.0

P marks a *primary* member, whose home this collection is. S marks a *secondary* one, which is archived in another.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from ..base.errors import Pds4Error
from ..base.folders import files_under
from ..labels import LID, VID
from ..labels.reading import InventoryRow, Label, read_inventory_rows, stays_beside
from ..profiles.model import Profile
from .layout import bundle_labels

PRIMARY = "P"


@dataclass
class ReleasedCollection:
    """The latest version of one collection."""

    label: Label
    rows: Sequence[InventoryRow]  # of its inventory, oldest first
    earlier_labels: Sequence[Label] = ()  # of the versions before it, oldest first


@dataclass
class Released:
    """The latest version of a bundle and of its collections."""

    root: Path  # the bundle's folder
    bundle: Label | None = None  # None before the first release
    collections: dict[str, ReleasedCollection] = field(default_factory=dict)  # by their names in the profile

    @property
    def next_version(self) -> VID:
        """The version that the bundle gets with its next release."""
        if self.bundle:
            return self.bundle.lidvid.vid.next_major()
        return VID()

    def versions(self, collection: str) -> dict[str, VID]:
        """Return the version of each primary member of a collection, by the last part of its LID, oldest first."""
        if collection not in self.collections:
            return {}
        return _primary_versions(self.collections[collection].rows)

    def withdrawn(self, collection: str) -> dict[str, VID]:
        """Return what `versions` would for the members that an earlier version listed, and the latest does not."""
        if collection not in self.collections:
            return {}
        ever_listed: dict[str, VID] = {}
        for label in self.collections[collection].earlier_labels:
            ever_listed |= _primary_versions(read_inventory_rows(_inventory_path(label)))
        current = self.versions(collection)
        return {name: vid for name, vid in ever_listed.items() if name not in current}

    def latest_labels(self) -> list[Label]:
        """Return the labels of the collections and of the bundle."""
        labels = [collection.label for collection in self.collections.values()]
        return [*labels, self.bundle] if self.bundle else labels

    def has_ever_listed(self, identifier: str) -> bool:
        """Return whether a LID or LIDVID is that of the bundle, or of anything that any of its versions has held."""
        return identifier in self._latest_identifiers or identifier in self._all_identifiers

    @cached_property
    def _latest_identifiers(self) -> set[str]:
        """Those in the latest inventories, which mostly spare the reading of all the others."""
        identifiers = {str(label.lidvid) for label in self.latest_labels()}
        for collection in self.collections.values():
            identifiers.update(_primary_identifiers(collection.rows))
        return identifiers | set(map(lid_part, identifiers))

    @cached_property
    def _all_identifiers(self) -> set[str]:
        """Those of every collection's label in the folder, even if the profile has dropped it, and of their members."""
        identifiers = set()
        for path in [*bundle_labels(self.root), *self.root.rglob("collection_*.xml")]:
            with suppress(Pds4Error, OSError):  # a damaged label is for `validate` to tell of
                label = Label(path)
                identifiers.add(str(label.lidvid))
                if label.product_class == "Product_Collection":
                    identifiers.update(_primary_identifiers(read_inventory_rows(_inventory_path(label))))
        return identifiers | set(map(lid_part, identifiers))


def _primary_identifiers(rows: Iterable[InventoryRow]) -> list[str]:
    return [row.identifier for row in rows if row.status == PRIMARY]


def _primary_versions(rows: Iterable[InventoryRow]) -> dict[str, VID]:
    versions = {}
    for row in rows:
        if row.status == PRIMARY:
            lid, _, vid = row.identifier.partition("::")
            name = lid.rpartition(":")[2]
            versions[name] = VID.parse(vid or "1.0")
    return versions


def lid_part(identifier: str) -> str:
    """Return the text of a LID or LIDVID without any version.

    >>> lid_part("urn:nasa:pds:insight_seis::2.0")
    'urn:nasa:pds:insight_seis'
    """
    return identifier.partition("::")[0]


def read_released(root: Path, profile: Profile) -> Released:
    """Return what is released in the folder `root`, which may be empty or not be there at all.

    Raises Pds4Error if the folder holds anything but the profile's bundle, or if a collection of it is missing.
    """
    if not root.exists():
        return Released(root)
    label_paths = bundle_labels(root)
    bundle = _latest_label(label_paths, profile.bundle.lid)
    if bundle:
        return Released(root, bundle, _read_collections(root, bundle, profile))
    if label_paths:
        raise Pds4Error(f"holds {Label(label_paths[0]).lidvid.lid}, not {profile.bundle.lid}", source=str(root))
    if any(not entry.name.startswith(".") for entry in root.iterdir()):
        raise Pds4Error("is not empty and holds no bundle: give a new folder", source=str(root))
    return Released(root)


def _read_collections(root: Path, bundle: Label, profile: Profile) -> dict[str, ReleasedCollection]:
    """Return those of the profile's collections that are released."""
    listed = {lid_part(element.text).strip() for element in bundle.all("Bundle_Member_Entry/*")}
    collections = {}
    for name, collection in profile.collections.items():
        lid = profile.collection_lid(name)
        folder = root / collection.directory
        versions = _labels_in_order(folder.glob(f"collection_{name}*.xml"), lid)
        if versions:
            collections[name] = _released_collection(versions)
        elif lid.text in listed:
            raise bundle.error(f"lists {lid}, whose label is not in the folder {collection.directory}")
    return collections


def read_released_without_profile(root: Path, names: Iterable[str]) -> Released:
    """Return what is released in the folder `root`, with just the collections of these names, wherever they lie.

    Raises Pds4Error unless the folder holds one bundle, with the label of each of those collections.
    """
    label_paths = bundle_labels(root)
    lids = {Label(path).lidvid.lid for path in label_paths}
    if len(lids) != 1:
        found = "the labels of several bundles" if lids else "no bundle's label"
        raise Pds4Error(f"holds {found}, expected the top folder of one bundle", source=str(root))
    bundle = _labels_in_order(label_paths, lids.pop())[-1]

    candidates = [root / path for path in files_under(root) if "collection_" in path and path.endswith(".xml")]
    collections = {}
    for name in names:
        lid = bundle.lidvid.lid.child(name)
        versions = _labels_in_order((path for path in candidates if path.name.startswith(f"collection_{name}")), lid)
        if not versions:
            raise Pds4Error(f"has no label of the collection {lid}", source=str(root))
        collections[name] = _released_collection(versions)
    return Released(root, bundle, collections)


def _released_collection(versions: list[Label]) -> ReleasedCollection:
    *earlier, label = versions
    return ReleasedCollection(label, read_inventory_rows(_inventory_path(label)), earlier)


def _inventory_path(collection: Label) -> Path:
    """Return the first file that a collection's label names in its own folder or below it."""
    for entry, path in collection.files():
        if stays_beside(entry):
            return path
    raise collection.error("names no inventory")


def _latest_label(paths: Iterable[Path], lid: LID) -> Label | None:
    """Return the label with the highest version among those that have this LID, or None if none has."""
    versions = _labels_in_order(paths, lid)
    return versions[-1] if versions else None


def _labels_in_order(paths: Iterable[Path], lid: LID) -> list[Label]:
    """Return the labels that have this LID, from the lowest version to the highest."""
    labels = (Label(path) for path in sorted(paths))
    versions = [label for label in labels if label.lidvid.lid == lid]
    return sorted(versions, key=lambda label: label.lidvid)
