"""The order of a validation: each label on its own, and then what holds between them.

The first part reads all the data and takes nearly all the time, but no label needs another for it, so it can be shared
among workers. The second part needs only what the first has noted of each label.
"""

import os
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from .._seedkit import Finding, lxml_etree
from ..base.workers import Progress, Workers
from ..bundle.manifest import read_manifest
from .channel_epochs import epoch_findings
from .context import ContextRegistry, context_findings, read_context_registry
from .header_metadata import check_headers
from .label_names import mixed_extension_findings, overlooked_label_findings
from .membership import container_findings, membership_findings, retired_labels
from .product import check_label
from .registry import Registry, earlier_revisions
from .results import COLLECTION, Checked, Settings, ValidationResult
from .schemas import schema_folder
from .scope import PathLike, Scope, scopes_of, tree_scope
from .tally import Tally
from .tree import Manifest, manifest_findings, name_findings

_LABEL_WEIGHT = 16_000  # the work of checking a label without its table, counted as bytes read


def validate_bundle(
    path: PathLike | Iterable[PathLike],
    *,
    schemas: PathLike | None = None,
    context: PathLike | None = None,
    label_only: bool = False,
    content: bool = True,
    allow_missing_members: bool = False,
    manifest: PathLike | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> ValidationResult:
    """Check a PDS4 label, or a folder of them, and return what was found. No schema is fetched from the network.

    Args:
        path: A folder or a label, or a list of them. A bundle's or a collection's label stands for all of its members.
            Each path is checked by itself, and the result is that of all together.
        schemas: A folder of XSD and Schematron files. By default it is the cache that `pds4kit schemas` fills. A
            schema that is not there fails nothing, and is listed in the result's `not_checked`.
        context: NASA's registry of context products, a JSON file. Without it, references to them are not checked.
        label_only: Check a bundle's or a collection's label without its members, and leave out membership.
        content: Open the data files. If false, their sizes, checksums, tables and seismic content are not checked.
        allow_missing_members: Make a member that has no label a warning and not an error, as suits a partial copy.
        manifest: A file of MD5 checksums and paths, to check the files against. For a single label, those are the
            label and the files that it describes.
        jobs: The number of processes that check labels.
        scheduler: The address of a dask scheduler, whose workers then check them.
        progress: A function that is called after each label with the name of the step, the work done, and all the work.

    Raises:
        Pds4Error: If `path` does not exist, `schemas` is not a folder, `context` is no registry, or the workers cannot
            be used. A fault in the bundle is a finding, and is not raised.
        OSError: If a folder cannot be listed, or the label at `path`, the registry or the manifest cannot be read.

    >>> from pathlib import Path
    >>> import pds4kit
    >>> from pds4kit.demo import write_demo_inputs
    >>> write_demo_inputs(Path("input"))
    >>> _ = pds4kit.build_bundle("input", "bundle", "insight")
    >>> pds4kit.validate_bundle("bundle").passed
    True
    >>> next(Path("bundle").rglob("*.a.csv")).unlink()
    >>> [finding.code for finding in pds4kit.validate_bundle("bundle").errors]
    ['label.missing_file', 'seismic.missing_twin']
    """
    lxml_etree()  # if lxml is absent, say so before any work is done
    scopes = scopes_of(path, label_only)
    context_registry = _read_context(context)
    checksums = None
    if manifest:
        checksums = Manifest(os.fspath(manifest), read_manifest(Path(manifest)))

    tally = Tally(paths_may_overlap=len(scopes) > 1)
    with Workers(jobs, scheduler, progress) as workers:
        for scope in scopes:
            whole_bundle = scope.has_bundle() and not label_only
            settings = _settings(scope, schemas, content, whole_bundle, context=context is not None)
            validation = Validation(scope, context_registry, tally)
            validation.check_labels(settings, workers)
            validation.check_between_labels(label_only, allow_missing_members, whole_bundle)
            if checksums:
                validation.check_manifest(checksums)
    return tally.result()


def validate_files(
    root: PathLike,
    files: list[str],
    schemas: PathLike | None,
    context: PathLike | None,
    jobs: int,
    scheduler: str | None,
    progress: Progress | None,
) -> ValidationResult:
    """Check that some of the files below `root` are a whole bundle by themselves. The rest is as in `validate_bundle`.

    `files` are relative to `root`, with forward slashes.
    """
    folder = os.path.normpath(root)
    scope = tree_scope(folder, folder, files)
    settings = _settings(scope, schemas, content=True, whole_bundle=True, context=context is not None)
    tally = Tally(paths_may_overlap=False)
    validation = Validation(scope, _read_context(context), tally)
    with Workers(jobs, scheduler, progress) as workers:
        validation.check_labels(settings, workers)
    validation.check_between_labels(label_only=False, allow_missing=False, whole_bundle=True)
    return tally.result()


def _read_context(path: PathLike | None) -> ContextRegistry | None:
    if path is None:
        return None
    return read_context_registry(path)


def _settings(scope: Scope, schemas: PathLike | None, content: bool, whole_bundle: bool, context: bool) -> Settings:
    return Settings(
        working_directory=os.getcwd(),
        schema_folders=(schema_folder(schemas),),
        content=content,
        within=scope.within,
        whole_bundle=whole_bundle,
        context=context,
    )


def _weight(label: str) -> int:
    """Return about how many bytes checking a label reads. A table, if it has one, outweighs all else."""
    table = label.rpartition(".")[0] + ".csv"
    try:
        return _LABEL_WEIGHT + os.path.getsize(table)
    except OSError:
        return _LABEL_WEIGHT


class Validation:
    """The steps of the validation of one path. What they find goes to a tally, which all paths share."""

    def __init__(self, scope: Scope, context: ContextRegistry | None, tally: Tally) -> None:
        self._scope = scope
        self._context = context
        self._tally = tally
        self._findings = tally.findings
        self.registry = Registry()
        self._checked_labels: list[str] = []

    def check_labels(self, settings: Settings, workers: Workers) -> None:
        """Check each label on its own, and gather what that gives."""
        self.gather(workers.map("validating", partial(check_label, settings), self._scope.labels, _weight))

    def gather(self, checked_labels: Iterable[Checked]) -> None:
        """Take the findings of all the labels, and note what the checks between them need."""
        for checked in checked_labels:
            if self._context is not None:
                checked.findings += context_findings(self._context, checked)
            self._findings += self.registry.add(checked)
            if checked.is_outside:
                self._tally.not_run("everything: they are not of the collection that was asked for", [checked.path])
            else:
                self._checked_labels.append(checked.path)
                self._tally.add_label(checked)
            if not checked.is_container:  # whose findings wait until it is known which version is the current one
                self._findings += checked.findings
        self._findings += container_findings(self.registry, self._scope.target)
        if not self.registry.paths:
            self._findings.append(Finding("error", "label.none_found", "there is no PDS4 label", self._scope.target))

    def take_as_present(self, is_elsewhere: Callable[[str], bool]) -> None:
        """Let those of the members and references that have no label here count as found, if they are elsewhere."""
        members = [member.identifier for container in self.registry.containers for member in container.members]
        for identifier in [*members, *self.registry.references]:
            if identifier not in self.registry.paths and is_elsewhere(identifier):
                self.registry.paths[identifier] = ""

    def check_between_labels(self, label_only: bool, allow_missing: bool, whole_bundle: bool) -> None:
        """Make the checks that need all labels to have been read."""
        self.check_names()
        self.check_membership(label_only, allow_missing)
        self.check_epochs(whole_bundle)
        check_headers(self.registry, self._scope.target, whole_bundle, self._tally)

    def check_names(self) -> None:
        collection_folders = set()
        if self._scope.is_tree:
            collections = [label for label in self.registry.containers if label.product_class == COLLECTION]
            collection_folders = {os.path.dirname(label.path) or "." for label in collections}
        self._findings += name_findings(self._scope.root, self._scope.files, collection_folders)
        self._findings += mixed_extension_findings(self.registry)
        self._tally.ran("names", self._checked_labels)

    def check_membership(self, label_only: bool, allow_missing: bool) -> None:
        if label_only or not self._scope.is_tree or not self.registry.containers:
            self._tally.not_run("membership and references: they need a bundle or a collection", self._checked_labels)
            self._findings += overlooked_label_findings(self._files_without_labels())
            return
        self._tally.ran("membership and references", self._checked_labels)
        self._findings += membership_findings(self.registry, self._scope.target, allow_missing)
        if not self._scope.within:  # or else a file may belong to a label that was passed over
            for path in self._files_without_labels():
                message = "no label names this file"
                self._findings.append(Finding("warning", "file.not_referenced_in_label", message, path))

    def _files_without_labels(self) -> list[str]:
        labels = set(self._scope.labels)
        return [path for path in self._scope.paths if path not in labels and path not in self.registry.owners]

    def check_epochs(self, whole_bundle: bool) -> None:
        """Check waveforms against metadata. Only in a whole bundle is it a fault that there are none at all.

        Retired waveforms and earlier revisions are passed over: the metadata may have been corrected since, and need
        not describe them. Their tables are held against the metadata of their time.
        """
        retired = retired_labels(self.registry, self._scope.target)
        listed = {lidvid: path for lidvid, path in self.registry.paths.items() if path not in retired}
        retired |= {listed[lidvid] for lidvid in earlier_revisions(listed)}
        waveforms = [waveform for waveform in self.registry.waveforms if waveform.label_path not in retired]
        labels = [waveform.label_path for waveform in waveforms]
        if not waveforms:
            return
        if not self.registry.table_products and not whole_bundle:
            self._tally.not_run("agreement of twins: it is checked with the table's label", labels)
        if self.registry.metadata or whole_bundle:
            self._tally.ran("waveforms against channel epochs", labels)
            self._findings += epoch_findings(self.registry, waveforms)
        else:
            self._tally.not_run("channel epochs: there are no metadata here", labels)

    def check_manifest(self, manifest: Manifest) -> None:
        root = self._scope.root
        files = self._scope.files
        if not self._scope.is_tree:
            files = files + [Path(os.path.relpath(path, root)).as_posix() for path in self.registry.owners]
        self._tally.ran("manifest", self._checked_labels)
        self._findings += manifest_findings(root, files, manifest, self._scope.is_tree)
