"""Validating what a release adds to a bundle, without validating all of the bundle again.

A full validation reads every label and table, which takes hours for a large archive. Here the earlier products are
known only by their identifiers and the names of their files. Their faults are not reported, since no release can mend
them. A fault that a new container takes over from its last version, such as a hand edit, is kept apart.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from .._seedkit import Finding
from ..base.folders import files_under
from ..base.workers import Workers
from .header_metadata import STALE_TABLE, check_headers
from .membership import reference_not_found
from .product import check_label
from .results import Checked, Settings, missing_schema_checks
from .scope import tree_scope
from .tally import Tally
from .tree import name_findings
from .validator import Validation


@dataclass(frozen=True)
class Additions:
    """A release, as it lies in a folder of its own. The paths count from there, and have forward slashes.

    The folder may also hold some released files, which the new ones have to be held against.
    """

    folder: str
    new_files: list[str]
    opened_labels: set[str]  # new or not, whose files are in the folder and are to be read too
    released_files: list[str]  # all of them, whether they are in the folder or not
    is_released: Callable[[str], bool]  # whether a LID or LIDVID is that of an earlier product
    last_containers: list[str]  # the full paths of the latest released labels of the bundle and its collections


class Verdict(NamedTuple):
    """What the validation of some additions has found."""

    own: list[Finding]  # in the new files
    inherited: list[Finding]  # in new containers, which their last versions have too
    stale: list[Finding]  # in released tables, whose metadata the additions correct
    missing_schemas: list[str]  # the checks that could not be made, each with its reason


class _Task(NamedTuple):
    """A label that a worker is to check."""

    label: str
    settings: Settings
    is_new: bool


def validate_additions(additions: Additions, schema_folder: str, workers: Workers) -> Verdict:
    """Return what a validation would find in the bundle because of the additions."""
    folder = additions.folder
    scope = tree_scope(folder, folder, files_under(folder))
    new_paths = _paths_in(folder, additions.new_files)
    opened_paths = _paths_in(folder, additions.opened_labels)
    tasks = []
    for label in sorted(scope.labels, key=lambda label: label not in new_paths):  # so that these get any blame
        settings = Settings(os.getcwd(), (schema_folder,), content=label in opened_paths, whole_bundle=True)
        tasks.append(_Task(label, settings, is_new=label in new_paths))

    tally = Tally(paths_may_overlap=False)
    validation = Validation(scope, context=None, tally=tally)
    validation.gather(workers.map("validating", _check, tasks, weight=lambda _task: 0))
    validation.take_as_present(additions.is_released)
    validation.check_membership(label_only=False, allow_missing=False)
    validation.check_epochs(whole_bundle=True)
    check_headers(validation.registry, folder, whole_bundle=True, tally=tally)

    result = tally.result()
    found = [finding for finding in result.findings if finding.file is None or finding.file in new_paths]
    stale = [finding for finding in result.findings if finding.code == STALE_TABLE and finding.file not in new_paths]
    containers = {container.path for container in validation.registry.containers}
    of_containers = [finding for finding in found if finding.file in containers]
    inherited = _inherited(of_containers, additions.last_containers, schema_folder)
    own = [finding for finding in found if finding not in inherited] + _new_name_findings(additions)
    return Verdict(own, inherited, stale, missing_schema_checks(result))


def _inherited(findings: list[Finding], last_containers: list[str], schema_folder: str) -> list[Finding]:
    """Return those findings that a released container has too. Its label is checked only if there are any."""
    earlier_messages: set[str] = set()
    for label in last_containers if findings else []:
        checked = check_label(Settings(os.getcwd(), (schema_folder,), content=False), label)
        earlier_messages.update(finding.message for finding in checked.findings)
        earlier_messages.update(reference_not_found(reference.identifier) for reference in checked.references)
    return [finding for finding in findings if finding.message in earlier_messages]


def _paths_in(folder: str, files: Iterable[str]) -> set[str]:
    return {os.path.normpath(os.path.join(folder, file)) for file in files}


def _check(task: _Task) -> Checked:
    """Check one label. A released one needs no schemas, and may follow another model than the new ones."""
    if task.is_new:
        return check_label(task.settings, task.label)
    checked = check_label(replace(task.settings, schema_folders=()), task.label)
    checked.not_run.clear()
    checked.model = ""
    return checked


def _new_name_findings(additions: Additions) -> list[Finding]:
    """Return the faults in the names of files and folders that the bundle does not have already."""
    findings = list(_name_findings(additions.folder, additions.released_files + additions.new_files))
    if not findings:
        return []
    earlier = set(_name_findings(additions.folder, additions.released_files))
    return [finding for finding in findings if finding not in earlier]


def _name_findings(folder: str, files: list[str]) -> Iterator[Finding]:
    collection_labels = [file for file in files if file.rpartition("/")[2].startswith("collection_")]
    collection_folders = {os.path.dirname(path) for path in _paths_in(folder, collection_labels)}
    return name_findings(folder, files, collection_folders)
