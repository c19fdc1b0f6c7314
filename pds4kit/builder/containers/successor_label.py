"""The next version of a container's label, made from the last one alone.

A build drafts each label from the profile (`carrying_on.py`). A withdrawal has no profile, and changes only what the
shorter list of members calls for: the version, the history, the time range, and what is said of the level below.
Everything else stays as it is, whether a build or a person wrote it.
"""

import copy

from ..._seedkit import Reporter, calendar_date
from ...labels import LIDVID, Context, File
from ...labels.elements import Element
from ..release import modification
from ..staging import Stage
from .carrying_on import keep_chosen_year, time_digests
from .container_label import ContainerLabel
from .label_parts import below, children, put_in_schema_order, target_of
from .listed_products import TimeRange


class SuccessorLabel:
    """The version after `earlier`, whose identifier is `lidvid`. `description` is the new entry of its history."""

    def __init__(self, earlier: ContainerLabel, lidvid: LIDVID, stage: Stage, description: str) -> None:
        self.lidvid = LIDVID(lidvid.lid, lidvid.vid.next_major())
        self._label = copy.deepcopy(earlier)
        self._root = self._label.root
        self._set("Identification_Area/version_id", self.lidvid.vid)
        self._set("Identification_Area/Citation_Information/publication_year", calendar_date(stage.now_ns).year)
        keep_chosen_year(earlier.root, self._root)
        entry = modification(stage, self.lidvid.vid, description).element()
        for area in below(self._root, "Identification_Area"):
            details = below(area, "Modification_History/Modification_Detail")
            _replace_children(area, [Element("Modification_History", [*details, entry])])

    def set_times(self, times: TimeRange) -> None:
        """Give the label another time range, and record that it was not set by hand. If the last one was, warn."""
        if self._label.has_record and time_digests(self._label) - self._label.written:
            Reporter(str(self.lidvid.lid)).remark("the time range was set by hand, and gives way to that of the data")
        context = Context([], times.start_ns, times.stop_ns).element("Observation_Area", "", "")
        self._label.written -= time_digests(self._label)
        for coordinates in below(self._root, "Context_Area/Time_Coordinates"):
            _replace_children(coordinates, below(context, "Time_Coordinates/*"))
        self._label.written |= time_digests(self._label)

    def set_inventory(self, inventory: File, rows: int) -> None:
        """Make a collection's label describe another inventory."""
        for file in below(self._root, "File_Area_Inventory/File"):
            _replace_children(file, children(inventory.element()))
            file.content = [child for child in children(file) if child.name != "file_URL"]
        self._set("File_Area_Inventory/*/records", rows)
        self._set("File_Area_Inventory/Inventory/md5_checksum", inventory.md5)
        self._set("File_Area_Inventory/Inventory/object_length", inventory.size)

    def set_collections(self, renewed: list[LIDVID]) -> None:
        """Make a bundle's label list these versions of its collections. An entry by LID already means the latest."""
        by_lid = {lidvid.lid.text: lidvid for lidvid in renewed}
        for entry in below(self._root, "Bundle_Member_Entry"):
            for reference in below(entry, "lidvid_reference"):
                reference.content = str(by_lid.get(target_of(entry), reference.content))

    def to_bytes(self) -> bytes:
        """Return the label as XML."""
        put_in_schema_order(self._root)
        return self._label.to_bytes()

    def _set(self, path: str, value: object) -> None:
        """Change the text of the leaves at `path`, if the label has any."""
        for element in below(self._root, path):
            element.content = str(value)


def _replace_children(parent: Element, new: list[Element]) -> None:
    """Put elements into `parent`, in the place of any of the same names."""
    names = {element.name for element in new}
    parent.content = [child for child in children(parent) if child.name not in names] + new
