"""Validating a release before it is published.

Much of a release comes from the archivist: the profile's names and words, its use of a mission's dictionary, supplied
files and labels, and hand edits that are carried on. A fault in any would be in the archive for good. So each release
is *rehearsed*. Its files are laid out in a scratch folder under their real names, with links in the place of copies,
and are validated there. A finding that is an error stops the release. One that is a warning does not, since the PDS
may accept it, but the build is no success: the bundle would fail `pds4kit validate --strict`.

The twins that the builder has just made are not read again, which would double its time. `waveforms/claims.py` holds
their labels against the samples as they are written.

Three things are only remarked on, as they are no findings against this release: a fault that a container takes over
from its last version, a supplied table that has become stale, and schemas that are missing where they are needed.
"""

import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

from .._seedkit import Finding, Reporter
from ..base.folders import files_under
from ..base.workers import Workers
from ..bundle.names import DATALESS, GEOCSV, NAMES_OF_CONTAINERS, STATIONXML, ProductKind
from ..bundle.releases import Released
from ..profiles.dictionaries import is_known_to_suit_its_dictionary
from ..profiles.model import Profile
from ..validate.additions import Additions, Verdict, validate_additions
from .containers.collections_and_bundle import SEISMIC_COLLECTIONS
from .results import Member, Staged


@dataclass
class Rehearsal:
    """A release that is staged whole, and waits to be published. Paths count from the bundle's folder."""

    profile: Profile
    released: Released
    staging_folder: Path
    members: list[Member]
    files: list[Staged]  # theirs, and those of the collections and the bundle
    supplied_labels: dict[str, str]  # the file that each was copied from, by its path

    def findings(self, schema_folder: str, workers: Workers) -> list[Finding]:
        """Return what is wrong with the release. Unless that stops it, warn of what else the user should know."""
        with TemporaryDirectory(dir=self.staging_folder) as name:
            scratch = Path(name)
            verdict = validate_additions(self._laid_out(scratch), schema_folder, workers)
        if not any(finding.severity == "error" for finding in verdict.own):
            self._warn_of_the_rest(verdict, scratch)
        return [self._as_the_user_knows_it(finding, scratch) for finding in verdict.own]

    # What is laid out, and what is opened

    def _laid_out(self, scratch: Path) -> Additions:
        """Give the scratch folder the new labels, the files that are to be opened, and what those are held against."""
        opened = self._files_to_open()
        for file in self.files:
            if file.path.endswith(".xml") or file.path in opened or _is_of_a_container(file.path):
                _link(self.staging_folder / file.key, scratch / file.path)
        new_files = [file.path for file in self.files]
        for path in self._released_files:
            if path in opened or (self._may_have_supplied_waveforms and _is_of_a_container(path)):
                _link(self.released.root / path, scratch / path)
        labels = {path for path in opened if path.endswith(".xml")}
        last_containers = [str(label.path) for label in self.released.latest_labels()]
        is_released = self.released.has_ever_listed
        return Additions(str(scratch), new_files, labels, self._released_files, is_released, last_containers)

    def _files_to_open(self) -> set[str]:
        """Return the labels and files of the products that the builder has not made, and of any metadata they need."""
        collections_of_twins = [name for name in SEISMIC_COLLECTIONS if not self.profile.collections[name].source]
        others = [member for member in self.members if member.collection not in collections_of_twins]
        opened = {file.path for member in others for file in member.files}
        new_files = [file.path for file in self.files]
        if self._may_have_supplied_waveforms:  # which must agree with the metadata, of whatever release
            opened.update(_with_labels(self._released_files + new_files, DATALESS, STATIONXML))
            if any(_with_labels(new_files, STATIONXML)):  # which may make the supplied tables stale
                opened.update(_with_labels(self._released_supplied_files, GEOCSV))
        if not is_known_to_suit_its_dictionary(self.profile):  # the sols in their labels are checked with the files
            opened.update(_with_labels(new_files, DATALESS, STATIONXML))
        return opened

    @cached_property
    def _released_files(self) -> list[str]:
        return list(files_under(self.released.root))

    @cached_property
    def _released_supplied_files(self) -> list[str]:
        """Those that lie in the folders of collections with a `source`, and not in the seismic ones'."""
        collections = self.profile.collections
        folders = {collection.directory for collection in collections.values() if collection.source}
        folders -= {collections[name].directory for name in SEISMIC_COLLECTIONS}
        return [path for path in self._released_files if path.startswith(tuple(f"{one}/" for one in folders))]

    @cached_property
    def _may_have_supplied_waveforms(self) -> bool:
        """Whether the bundle has such tables, or there is a new supplied label: only its files can tell what of."""
        return bool(self.supplied_labels) or any(_with_labels(self._released_supplied_files, GEOCSV))

    # What the user is told

    def _as_the_user_knows_it(self, finding: Finding, scratch: Path) -> Finding:
        """Return a finding with its path within the bundle or, for a supplied label, where that can be mended."""
        message = finding.message.replace(f"{scratch}{os.sep}", "")
        if finding.file is None:
            return replace(finding, message=message)
        path = Path(finding.file).relative_to(scratch).as_posix()
        return replace(finding, message=message, file=self.supplied_labels.get(path, path))

    def _warn_of_the_rest(self, verdict: Verdict, scratch: Path) -> None:
        for finding in verdict.inherited:
            known = self._as_the_user_knows_it(finding, scratch)
            Reporter(known.file).remark(f"has a fault that is carried on from its last version: {known.message}")
        for path in dict.fromkeys(self._as_the_user_knows_it(finding, scratch).file for finding in verdict.stale):
            Reporter(path).remark("is stale, as its metadata have been corrected: supply its next version")
        # Other labels are valid by the way in which they are made, and tests hold the builder to that.
        is_in_doubt = self.supplied_labels or not is_known_to_suit_its_dictionary(self.profile)
        if verdict.missing_schemas and is_in_doubt:
            Reporter().remark(
                "the new labels may be invalid, since they were not checked against all their schemas "
                f"({verdict.missing_schemas[0]}); run `pds4kit validate --strict` before you deliver, "
                "and `pds4kit undo` if it fails"
            )


def _is_of_a_container(path: str) -> bool:
    """Return whether a file is the label of a bundle or a collection, or an inventory."""
    return path.rpartition("/")[2].startswith(NAMES_OF_CONTAINERS)


def _with_labels(paths: list[str], *kinds: ProductKind) -> Iterator[str]:
    """Yield those files that are named as these kinds are, each followed by its label."""
    for path in paths:
        name = path.rpartition("/")[2]
        if any(kind.fits(name) for kind in kinds):
            yield path
            yield f"{path.rpartition('.')[0]}.xml"


def _link(file: Path, link: Path) -> None:
    """Give a file a second name. On a file system that cannot do so, copy it."""
    link.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(file.resolve(), link)  # a symbolic link might lead nowhere from its new place
    except OSError:
        shutil.copyfile(file, link)
