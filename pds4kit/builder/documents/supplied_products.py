"""Products that are given and not made: documents, and the files of a profile's further collections.

A file that comes with its own label is copied with it, and the label says which version it is. `rehearsal.py` validates
such a label. Any other file is given one here, and gets the next version whenever its content changes, or on a renewal
if the profile would now give it another label. Later versions lie in folders v2, v3 and so on, as `bundle/names.py`
explains.

A CSV file in a further collection is labelled as a table. If PDS4 cannot describe it as one, it is labelled as text,
with a warning that says why.
"""

import io
import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from ... import labels
from ..._seedkit import calendar_date, describe_error
from ...base.errors import Pds4Error
from ...base.folders import files_under
from ...bundle.names import FIRST_VERSION, NAMES_OF_CONTAINERS, version_folder
from ...bundle.releases import Released
from ...labels.file_names import name_fault
from ...labels.products import Product
from ...labels.reading import Label, stays_beside, text_of
from ...profiles.model import DOCUMENT_COLLECTION, Document
from ..label_changes import is_outdated
from ..readme_texts import stand_in_document
from ..release import Release
from ..results import Member, Outcome
from .csv_tables import CsvDescription, describe_csv
from .document_formats import ArchivalFile, doubts_about, for_archive
from .given_documents import fill_places, is_label_of, is_stand_in, product_name, supplied_names, with_supplied_name
from .table_labels import further_collections, table_product

_TABLE_SUFFIXES = (".csv", ".tsv")


class SuppliedProducts:
    """Stages the supplied products of one build.

    In its methods, `collection` is a collection's name in the profile, and `name` is a file's path within that
    collection's folder.
    """

    def __init__(self, release: Release, released: Released) -> None:
        self._release = release
        self._profile = release.profile
        self._stage = release.stage.for_task("supplied")
        self._root = released.root
        self._stations = release.profile.bundle.stations  # these products are about them all
        self._released_versions = {name: released.versions(name) for name in release.profile.collections}
        self._claimed: dict[str, set[str]] = {name: set() for name in release.profile.collections}

    def build(self, given: list[str]) -> Iterator[Outcome]:
        """Yield what becomes of each document, and of each file in a collection's `source` folder.

        `given` are the documents from the command line. `given_documents.py` tells which product each becomes.
        """
        given = list(dict.fromkeys(given))
        places = [product for product, entry in self._profile.documents.items() if not entry.file]
        filled = fill_places(given, places, self._released_document)
        for product, entry in self._profile.documents.items():
            yield from self._profile_document(product, entry.file or filled.get(product))
        for source in given:
            if source not in filled.values():
                outcome = _outcome_or_problem(source, partial(self._document, product_name(source), source))
                if outcome.action == "new":
                    outcome.notes += self._doubts_about_places(source, places)
                yield outcome
        for collection, settings in self._profile.collections.items():
            if settings.source:
                yield from self._folder(collection, Path(settings.source))
        yield from self._documents_not_given()

    def _profile_document(self, product: str, source: str | None) -> Iterator[Outcome]:
        """Stage a document that the profile lists. Labels refer to it, so a stand-in is written if nothing is there."""
        if source:
            outcome = _outcome_or_problem(source, partial(self._document, product, source))
            yield outcome
            if outcome.action:
                return
        self._claimed[DOCUMENT_COLLECTION].discard(product)  # a file that failed may have claimed it
        if product not in self._released_versions[DOCUMENT_COLLECTION]:
            yield self._unlabelled(DOCUMENT_COLLECTION, f"{product}.txt", stand_in_document(self._profile))

    def _document(self, product: str, source: str) -> Outcome:
        """Stage the file `source` as a document whose LID ends in `product`."""
        name = product + (Path(source).suffix.lower() or ".txt")
        supplied_as = source if product in self._profile.documents else None
        return self._unlabelled(DOCUMENT_COLLECTION, name, Path(source).read_bytes(), supplied_as)

    def _doubts_about_places(self, source: str, places: list[str]) -> list[str]:
        """Return a note for each document that `source` may be meant to correct, if its label does not tell."""
        notes = []
        for place in places:
            label = self._released_document(place)
            if label and not supplied_names(label) and not is_stand_in(label):
                name = place + Path(source).suffix.lower()
                notes.append(f"{source} is added as a document of its own; to correct {place}, call the file {name}")
        return notes

    def _documents_not_given(self) -> Iterator[Outcome]:
        """Yield what becomes of the other released documents, if they no longer follow the profile."""
        for product in self._released_versions[DOCUMENT_COLLECTION]:
            if product in self._claimed[DOCUMENT_COLLECTION]:
                continue
            label = self._released_document(product)
            if label and _was_written_here(label):
                ((_, path),) = label.files()
                outcome = _outcome_or_problem(str(path), partial(self._from_released, label, path))
                if outcome.action != "unchanged" or outcome.is_stale:
                    yield outcome

    def _from_released(self, label: Label, path: Path) -> Outcome:
        """Offer a released document again, from the bundle's own file. A stand-in is written afresh."""
        data = path.read_bytes()
        if not is_label_of(label, data):
            raise Pds4Error("the released file is not what its label says: restore it from a copy")
        if is_stand_in(label) and data != stand_in_document(self._profile):
            if not self._release.renew:
                return Outcome(path.relative_to(self._root).as_posix(), "unchanged", is_stale=True)
            data = stand_in_document(self._profile)
        return self._unlabelled(DOCUMENT_COLLECTION, path.name, data)

    def _released_document(self, product: str) -> Label | None:
        """Return the latest label of a document in the collection's own folder, or None if there is none."""
        vid = self._released_versions[DOCUMENT_COLLECTION].get(product)
        if not vid:
            return None
        path = self._root / self._path_in_bundle(DOCUMENT_COLLECTION, f"{product}.xml", vid)
        return Label(path) if path.is_file() else None

    def _folder(self, collection: str, folder: Path) -> Iterator[Outcome]:
        """Stage the files below a folder: first the labels with their files, and then the files that are left."""
        if not folder.is_dir():
            yield Outcome(problems=[f"{folder}: collections.{collection}.source is not a folder"])
            return
        names = list(files_under(folder))
        labelled: set[Path] = set()
        for name in names:
            if name.endswith(".xml"):
                build = partial(self._labelled, collection, folder, name, labelled)
                yield _outcome_or_problem(str(folder / name), build)
        for name in names:
            if not name.endswith(".xml") and folder / name not in labelled:
                build = partial(self._file_without_label, collection, folder, name)
                yield _outcome_or_problem(str(folder / name), build)

    def _labelled(self, collection: str, folder: Path, name: str, labelled: set[Path]) -> Outcome:
        """Stage a supplied label and its files as they are. The files are added to `labelled`, even if this fails."""
        label = _read_supplied_label(folder / name)
        lidvid = label.lidvid
        labelled.update(path for _, path in label.files())
        collection_lid = self._profile.collection_lid(collection)
        if lidvid.lid.parent != collection_lid:
            raise Pds4Error(f"the LID is {lidvid.lid}, expected one in {collection_lid}")
        _check_files_of(label)
        released_vid = self._claim(collection, lidvid.lid.name)

        label_path = self._path_in_bundle(collection, name, lidvid.vid)
        sources = _sources_by_path(label, label_path)
        if released_vid and released_vid > lidvid.vid:
            return Outcome(label_path, "unchanged")
        if released_vid == lidvid.vid:
            if all(_is_copy_of(self._root / path, source) for path, source in sources.items()):
                return Outcome(label_path, "unchanged")
            raise Pds4Error(f"{lidvid} is released with other content: give the label a higher version_id")
        files = [self._stage.copy(path, source) for path, source in sources.items()]
        member = Member(collection, str(lidvid), files, self._stations, label.time("start"), label.time("stop"))
        return Outcome(label_path, "changed" if released_vid else "new", [member], supplied_label=str(label.path))

    def _file_without_label(self, collection: str, folder: Path, name: str) -> Outcome:
        return self._unlabelled(collection, name, (folder / name).read_bytes())

    def _unlabelled(self, collection: str, name: str, data: bytes, supplied_as: str | None = None) -> Outcome:
        """Stage a file and a new label for it, unless it is released as it is. `supplied_as` goes into the history."""
        file = for_archive(name, data)
        label_name = _label_name(name)
        lid = self._profile.collection_lid(collection).child(label_name.removesuffix(".xml").replace("/", ".").lower())
        released_vid = self._claim(collection, lid.name)
        table, table_notes = self._as_table(collection, name, file)
        earlier = None
        vid = FIRST_VERSION
        change = "the file was replaced"
        published = calendar_date(self._stage.now_ns).isoformat()
        if released_vid:
            earlier = _released_label(self._root / self._path_in_bundle(collection, label_name, released_vid), lid)
            vid = released_vid.next_major()
        if earlier and is_label_of(earlier, file.data):
            is_stale = self._is_stale(collection, earlier, file, table)
            if not is_stale or not self._release.renew:
                path = self._path_in_bundle(collection, name, earlier.lidvid.vid)
                return Outcome(path, "unchanged", is_stale=is_stale)
            change = "the label follows the profile"
            published = earlier.text("Document/publication_date") or published  # the document itself is no newer

        history = self._release.history(vid, earlier, change)
        if supplied_as:
            history[-1] = with_supplied_name(history[-1], supplied_as)
        lidvid = labels.LIDVID(lid, vid)
        staged = self._stage.put(self._path_in_bundle(collection, name, vid), file.data)
        product = self._new_label(collection, lidvid, file, table, self._stage.describe(staged), published)
        product.identification.history = history
        label = self._stage.put(self._path_in_bundle(collection, label_name, vid), product.to_bytes())
        member = Member(collection, str(lidvid), [staged, label], self._stations)
        notes = doubts_about(name, file) + table_notes
        return Outcome(staged.path, "changed" if earlier else "new", [member], notes=notes)

    def _as_table(self, collection: str, name: str, file: ArchivalFile) -> tuple[CsvDescription | None, list[str]]:
        """Return the description of a file that is to be labelled as a table, or else None; and any notes on it."""
        if collection not in further_collections(self._profile) or not name.lower().endswith(_TABLE_SUFFIXES):
            return None, []
        try:
            table = describe_csv(io.BytesIO(file.data), self._profile.bundle.model)
        except Pds4Error as error:
            return None, [f"{name} is labelled as plain text, and not as a table: {error}"]
        return table, [f"{name}: {note}" for note in table.notes]

    def _is_stale(self, collection: str, released: Label, file: ArchivalFile, table: CsvDescription | None) -> bool:
        """Return whether the profile would now give a released file another label."""
        name = released.text(".//file_name")
        described = labels.File(name, len(file.data), released.text(".//md5_checksum"), self._stage.now_ns)
        today = calendar_date(self._stage.now_ns).isoformat()
        return is_outdated(released.path, self._new_label(collection, released.lidvid, file, table, described, today))

    def _identification(self, collection: str, lidvid: labels.LIDVID, file_name: str) -> labels.Identification:
        """Return an Identification_Area with no history. The file's name is the title, unless the profile has one."""
        entry = Document()
        if collection == DOCUMENT_COLLECTION:
            entry = self._profile.documents.get(lidvid.lid.name, entry)
        title = entry.title or file_name
        year = calendar_date(self._stage.now_ns).year
        citation = self._profile.citation(lidvid.lid, year, entry.description or title)
        return labels.Identification(lidvid, title, self._profile.bundle.model, [], citation)

    def _new_label(
        self,
        collection: str,
        lidvid: labels.LIDVID,
        file: ArchivalFile,
        table: CsvDescription | None,
        described: labels.File,
        published: str,
    ) -> Product:
        """Return a Product_Document, or outside a document collection the label of a table, an image or a text."""
        identification = self._identification(collection, lidvid, described.name)
        if table:
            return table_product(self._profile, identification, described, table)
        context_objects: list[labels.ContextObject] = list(self._profile.context_of(self._stations))
        common_parts: dict[str, Any] = {
            "identification": identification,
            "context": labels.Context(context_objects, observing_system=self._profile.bundle.observing_system),
            "file": described,
        }
        if self._profile.collections[collection].type == "Document" or file.is_document:
            return labels.ProductDocument(**common_parts, standard=file.standard, publication_date=published)
        if file.is_image:
            return labels.ProductAncillary(**common_parts, content=labels.EncodedImage(standard=file.standard))
        return labels.ProductAncillary(**common_parts, content=labels.StreamText(standard=file.standard))

    def _path_in_bundle(self, collection: str, name: str, vid: labels.VID) -> str:
        first_path = f"{self._profile.collections[collection].directory}/{name}"
        folder, _, file_name = first_path.rpartition("/")
        self._profile.check_kept_names(folder)
        return f"{version_folder(folder, vid)}/{file_name}"

    def _claim(self, collection: str, product: str) -> labels.VID | None:
        """Reserve the last part of a LID, and return its released version. Raises Pds4Error if another file has it."""
        if product in self._claimed[collection]:
            raise Pds4Error(f"another file is already the product {product} of {collection}: rename one")
        self._claimed[collection].add(product)
        return self._released_versions[collection].get(product)


def _outcome_or_problem(source: str, build: Callable[[], Outcome]) -> Outcome:
    """Return what `build` does, or a fault of the file `source` as a problem, so that the other files go on."""
    try:
        return build()
    except Pds4Error as error:
        error.source = error.source or source
        return Outcome(problems=[str(error)])
    except OSError as error:
        if str(error.filename) != str(Path(source)):
            raise  # the fault is with the output
        return Outcome(problems=[describe_error(error)])


def _label_name(name: str) -> str:
    """Return the path of the label that is written for a file. Raises Pds4Error if PDS4 does not allow the name."""
    file_name = name.rpartition("/")[2]
    if fault := name_fault(file_name):
        raise Pds4Error(f"the name {fault.message}: rename the file")
    if file_name.lower().startswith(NAMES_OF_CONTAINERS):
        raise Pds4Error("PDS4 keeps names that begin with bundle_ or collection_ for those labels: rename the file")
    stem, _ = os.path.splitext(name)
    return f"{stem}.xml"


def _released_label(path: Path, lid: labels.LID) -> Label:
    """Return the label of a file's last version. Raises Pds4Error if it is not where the file's name says."""
    if not path.is_file():
        advice = "give the file the name and folder that it had, or a new name"
        raise Pds4Error(f"{lid} is released, but its label is not {path.name} in the same folder: {advice}")
    return Label(path)


def _was_written_here(label: Label) -> bool:
    """Return whether a document's label is of the plain kind that `SuppliedProducts` writes, and may write again."""
    files = [path for _, path in label.files()]
    if len(files) != 1 or files[0].with_suffix(".xml") != label.path:
        return False
    return label.text(".//edition_name") == label.text(".//document_standard_id")


def _read_supplied_label(path: Path) -> Label:
    try:
        return Label(path)
    except Pds4Error as error:
        raise Pds4Error(f"{error.message}; PDS4 keeps .xml for labels, so give other XML another extension") from None


def _check_files_of(label: Label) -> None:
    """Raise Pds4Error unless each file that a label names is beside it, with any size and checksum that it states."""
    for entry, path in label.files():
        if not stays_beside(entry) or not path.is_file():
            raise Pds4Error(f"the label names {text_of(entry, 'file_name')}, which is not beside it")
        file = labels.File.from_path(path)
        for element, actual in (("file_size", str(file.size)), ("md5_checksum", file.md5)):
            stated = text_of(entry, element)
            if stated and stated != actual:
                raise Pds4Error(f"the label's {element} of {path.name} is {stated}, not {actual}")


def _sources_by_path(label: Label, label_path: str) -> dict[str, Path]:
    """Return a supplied label and its files, by the paths that they get in the bundle if the label gets this one."""
    folder, _, _ = label_path.rpartition("/")
    sources = {label_path: label.path}
    for _, source in label.files():
        relative_path = source.relative_to(label.path.parent).as_posix()
        sources[f"{folder}/{relative_path}"] = source
    return sources


def _is_copy_of(released: Path, source: Path) -> bool:
    return released.is_file() and labels.File.from_path(released).md5 == labels.File.from_path(source).md5
