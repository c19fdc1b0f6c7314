"""Validating what a release adds to a bundle, without validating all of the bundle again.

A full validation reads every table, which takes hours for a large archive. Here the earlier labels are read only for
their identifiers and references. Their faults are not reported, since no release can mend them.
"""

import os
from dataclasses import dataclass
from pathlib import Path

from ..base.folders import files_under
from ..base.workers import Workers
from .product import check_label
from .results import Checked, Settings, ValidationResult
from .scope import tree_scope
from .tally import Tally
from .validator import Validation


@dataclass(frozen=True)
class Additions:
    """A bundle, and what is to be checked of it. Each path begins with the bundle's folder."""

    folder: Path
    new_files: set[Path]
    opened_labels: set[Path]  # new or not, whose files are to be read too


def validate_additions(additions: Additions, schema_folder: str, workers: Workers) -> ValidationResult:
    """Return what a validation finds in the new files, in the folders that hold them, and in the bundle as a whole."""
    folder = str(additions.folder)
    scope = tree_scope(folder, folder, files_under(folder))
    tasks = [(_settings_for(Path(label), additions, schema_folder), label) for label in scope.labels]

    tally = Tally(paths_may_overlap=False)
    validation = Validation(scope, context=None, tally=tally)
    validation.gather(workers.map("validating", _check, tasks, weight=lambda _task: 0))
    validation.check_between_labels(label_only=False, allow_missing=False, whole_bundle=True)

    result = tally.result()
    new_places = additions.new_files.union(*(file.parents for file in additions.new_files))
    result.findings = [finding for finding in result.findings if Path(finding.file or folder) in new_places]
    return result


def _settings_for(label: Path, additions: Additions, schema_folder: str) -> Settings:
    schema_folders = (schema_folder,) if label in additions.new_files else ()
    return Settings(os.getcwd(), schema_folders, content=label in additions.opened_labels, whole_bundle=True)


def _check(task: tuple[Settings, str]) -> Checked:
    """Check one label. If no schemas were meant for it, it is not noted as lacking them."""
    settings, label = task
    checked = check_label(settings, label)
    if not settings.schema_folders:
        checked.not_run.clear()
    return checked
