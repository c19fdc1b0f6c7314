"""Validating a release before it is published, where the builder cannot vouch for it.

The labels that the builder writes are valid by the way they are made, and tests hold it to that. But two things come
from the archivist: a label that is supplied with a file, and a profile's own use of a mission's dictionary. A fault in
either would be in the archive for good. So such a release is *rehearsed*. The bundle is laid out in a scratch folder
as it would be afterwards, with links in the place of copies, and is validated there. Any finding stops the release,
as any would fail `pds4kit validate --strict`.

Without the schemas all the other checks are still made, and a warning says what is left in doubt.
"""

import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from .._seedkit import Finding, FindingCap, Located, Reporter
from ..base.folders import files_under
from ..base.workers import Workers
from ..bundle.reading import Bundle
from ..validate.additions import Additions, validate_additions
from ..validate.results import ValidationResult, missing_schema_checks
from .results import Staged

_MOST_OF_A_KIND = 5  # since a fault of the profile is in every label


@dataclass
class Rehearsal:
    """A release that is staged whole, and waits to be published."""

    root: Path  # the bundle's folder
    staging_folder: Path
    files: list[Staged]
    supplied_labels: dict[str, str]  # the file that each was copied from, by its path within the bundle

    def faults(self, schema_folder: str, workers: Workers) -> list[str]:
        """Return a message for each finding in the release, and warn if a schema is missing."""
        with TemporaryDirectory(dir=self.staging_folder) as name:
            scratch = Path(name)
            self._lay_out(scratch)
            new_files = {scratch / file.path for file in self.files}
            additions = Additions(scratch, new_files, self._labels_to_open(scratch))
            result = validate_additions(additions, schema_folder, workers)
        _warn_of_missing_schemas(result)
        return list(self._messages(result.findings, scratch))

    def _lay_out(self, scratch: Path) -> None:
        for path in files_under(self.root):
            _link(self.root / path, scratch / path)
        for file in self.files:
            if not (scratch / file.path).exists():  # a path that is taken is for `Workspace.publish` to refuse
                _link(self.staging_folder / file.key, scratch / file.path)

    def _labels_to_open(self, scratch: Path) -> set[Path]:
        """Return the supplied labels, and those of the metadata, against which supplied waveforms would be held."""
        if not self.supplied_labels:
            return set()
        supplied = {scratch / path for path in self.supplied_labels}
        metadata = [product for product in Bundle(scratch).products if product.kind in ("dataless", "stationxml")]
        return supplied | {product.path.with_suffix(".xml") for product in metadata}

    def _messages(self, findings: list[Finding], scratch: Path) -> Iterator[str]:
        """Yield the first few findings of each kind, and how many more there are."""
        cap = FindingCap(_MOST_OF_A_KIND)
        listed = [finding for finding in findings if cap.admits(finding.severity, finding.code, None)]
        for finding in listed + cap.summaries():
            message = finding.message.replace(f"{scratch}{os.sep}", "")
            source = self._name_for_the_user(finding.file, scratch)
            yield f"{Located(message, source=source, line=finding.line, offset=finding.offset)} [{finding.code}]"

    def _name_for_the_user(self, file: str | None, scratch: Path) -> str | None:
        """Return the path of a supplied label where it can be mended, and of any other file within the bundle."""
        if file is None:
            return None
        path = Path(file).relative_to(scratch).as_posix()
        return self.supplied_labels.get(path, path)


def _link(file: Path, link: Path) -> None:
    """Give a file a second name. On a file system that cannot do so, copy it."""
    link.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(file, link)
    except OSError:
        shutil.copyfile(file, link)


def _warn_of_missing_schemas(result: ValidationResult) -> None:
    reasons = missing_schema_checks(result)
    if reasons:
        Reporter().remark(
            f"the new labels may be invalid, since they were not checked against all their schemas ({reasons[0]}); "
            "run `pds4kit validate --strict` before you deliver, and `pds4kit undo` if it fails"
        )
