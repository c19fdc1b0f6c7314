"""Anyone's label, or a collection's inventory, opened for looking things up.

Other people's labels use far more of PDS4 than the dataclasses of this folder hold, and a validator must cope with
labels that are wrong. So a label that is read stays a tree of lxml's elements, and values are fetched from it by
*path*: the names of the elements on the way down, without their namespaces, as in "Identification_Area/title". In a
path, "*" is any one element, "//" is any depth, and "." is the element that the search starts from.
"""

import os
import re
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from .._seedkit import SeedError, lxml_etree, parse_time, parse_xml
from ..base.errors import Pds4Error
from .areas import PDS_NAMESPACE, Modification
from .identifiers import LID, LIDVID, VID

# An element as lxml gives it. Compare it with None: its truth says only whether it has children.
XmlElement: TypeAlias = Any

_PDS = "{" + PDS_NAMESPACE + "}"  # lxml spells a tag as {namespace}name

_NOT_A_PLAIN_NAME = re.compile(
    r"""
      [/\\:]    # a folder or a drive
    | ^\.*$     # nothing, or only dots
    """,
    re.VERBOSE,
)
_NOT_A_FOLDER_BELOW = re.compile(
    r"""
      ^/                 # an absolute path
    | [\\:]              # a path or a drive of Windows
    | (^|/) \.\. (/|$)   # a step up
    """,
    re.VERBOSE,
)


@lru_cache(maxsize=256)
def _in_any_namespace(path: str) -> str:
    """Return `path` with lxml's wildcard for a namespace, {*}, before each name."""
    return re.sub(r"[A-Za-z]\w*", r"{*}\g<0>", path)


def find_all(element: XmlElement, path: str) -> list[XmlElement]:
    """Return every element at `path` below `element`, in the label's order."""
    return list(element.iterfind(_in_any_namespace(path)))


def find(element: XmlElement, path: str) -> XmlElement:
    """Return the first element at `path` below `element`, or None."""
    return element.find(_in_any_namespace(path))


def text_of(element: XmlElement, path: str = ".") -> str:
    """Return the text of the first element at `path`, with its white space collapsed, or "" if there is none."""
    text = element.findtext(_in_any_namespace(path)) or ""
    return " ".join(text.split())


def local_name(element: XmlElement) -> str:
    """Return the name of `element` without its namespace."""
    return str(element.tag).rpartition("}")[2]


def identifier_in(element: XmlElement) -> str:
    """Return the LID or LIDVID in a reference, or in a bundle's member entry."""
    return text_of(element, "lid_reference") or text_of(element, "lidvid_reference")


class NotPds4Error(Pds4Error):
    """A file is well-formed XML, but is something other than a PDS4 label."""


def can_read_xml() -> bool:
    """Return whether lxml is there. Writing XML does not need it, so a first release can be built without it."""
    try:
        lxml_etree()
    except SeedError:
        return False
    return True


class Label:
    """The label in the file at `path`.

    Raises NotPds4Error if the file is XML of another kind, Pds4Error if it is not well-formed XML, and OSError if it
    cannot be read.

    Attributes:
        path: The label's file.
        root: Its root element.
        product_class: The name of that element, such as "Product_Native".
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        lxml_etree()  # raises outside the `try` if lxml is absent, since that is no fault of the label
        try:
            self.root = parse_xml(self.path.read_bytes(), str(path))
        except SeedError as error:
            raise Pds4Error(error.message, source=error.source, line=error.line) from None
        self.product_class = local_name(self.root)
        if not self.root.tag.startswith(_PDS):
            message = f"the root element is {self.product_class}, expected a PDS4 product"
            raise NotPds4Error(message, source=str(self.path))

    def error(self, message: str) -> Pds4Error:
        """Return an error that names this label, for the caller to raise."""
        return Pds4Error(message, source=str(self.path))

    def text(self, path: str) -> str:
        """Return the text of the first element at `path` below the root, or "" if there is none."""
        return text_of(self.root, path)

    def all(self, path: str) -> list[XmlElement]:
        """Return every element at `path` below the root."""
        return find_all(self.root, path)

    @property
    def lidvid(self) -> LIDVID:
        """The product's identifier and version. Raises Pds4Error if either is missing or malformed."""
        try:
            lid = LID(self.text("Identification_Area/logical_identifier"))
            vid = VID.parse(self.text("Identification_Area/version_id"))
            return LIDVID(lid, vid)
        except Pds4Error as error:
            raise self.error(error.message) from None

    @property
    def history(self) -> list[Modification]:
        """The versions that the label lists, in its order. Raises Pds4Error if one has a malformed VID."""
        return [
            Modification(
                date=text_of(detail, "modification_date"),
                vid=VID.parse(text_of(detail, "version_id")),
                description=text_of(detail, "description"),
            )
            for detail in self.all("Identification_Area/Modification_History/Modification_Detail")
        ]

    def time(self, name: str) -> int | None:
        """Return the "start" or the "stop" in nanoseconds since 1970, or None unless it gives at least the day."""
        try:
            return parse_time(self.text(f"*/Time_Coordinates/{name}_date_time"))
        except SeedError:
            return None

    def files(self) -> list[tuple[XmlElement, Path]]:
        """Return each File or Document_File element, with the path that it names.

        The path may lead anywhere, so ask `stays_beside` before opening it.
        """
        return [
            (entry, self.path.parent / text_of(entry, "directory_path_name") / text_of(entry, "file_name"))
            for entry in self.root.iter(_PDS + "File", _PDS + "Document_File")
        ]


def stays_beside(entry: XmlElement) -> bool:
    """Return whether a File element names a file in the label's own folder or below it."""
    name = text_of(entry, "file_name")
    folder = text_of(entry, "directory_path_name")
    return not _NOT_A_PLAIN_NAME.search(name) and not _NOT_A_FOLDER_BELOW.search(folder)


def label_paths(paths: list[str], root: str | os.PathLike[str] = "") -> list[str]:
    """Return those of `paths`, which are relative to `root`, that are to be read as labels.

    A label's name ends in .xml or .lblx. A bundle chooses .lblx so that its data may end in .xml, so an .xml file that
    such a label describes is data. Any other is a label: no stray file may decide that the rest go unread.
    """
    candidates = [path for path in paths if path.lower().endswith((".xml", ".lblx"))]
    lblx_labels = {path for path in candidates if path.lower().endswith(".lblx")}
    if len(lblx_labels) in (0, len(candidates)):
        return candidates
    data = {file for path in lblx_labels for file in _described_files(Path(root, path))}
    return [path for path in candidates if path in lblx_labels or Path(root, path) not in data]


def _described_files(path: Path) -> list[Path]:
    """Return the files that a label describes. One that cannot be read describes none, and its own check says why."""
    if not path.is_file():
        return []
    try:
        return [file for entry, file in Label(path).files() if stays_beside(entry)]
    except (Pds4Error, OSError):
        return []


class InventoryRow(NamedTuple):
    """One member of a collection, as its inventory lists it (PDS4 Standards Reference, section 9C)."""

    status: str  # P for a primary member, which belongs to the collection; S for a secondary one, from elsewhere
    identifier: str  # a LID or a LIDVID
    line: int  # counted from 1


def read_inventory_rows(path: str | os.PathLike[str]) -> list[InventoryRow]:
    """Return the rows of a collection's inventory, unchecked and without the blank ones.

    The file is read as Latin-1, in which any byte is a character, so that damage cannot stop the reading.
    """
    rows = []
    with open(path, encoding="latin-1") as file:
        for number, line in enumerate(file, 1):
            if line.strip():
                status, _, identifier = line.partition(",")
                rows.append(InventoryRow(_unquoted(status), _unquoted(identifier), number))
    return rows


def _unquoted(cell: str) -> str:
    """Return a cell's value without its quotes, and without white space outside or inside them."""
    return cell.strip().strip('"').strip()
