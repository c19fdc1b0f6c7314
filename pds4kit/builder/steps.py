"""`build_bundle`, and the order of a build's steps.

    1. List the input files, lock the bundle, and read what it has released.
    2. Scan each input. Metadata are read whole; of waveforms, only the records' headers.
    3. Build the metadata products. They come first, since a waveform's table and labels draw on them.
    4. Plan a task for each channel's day or event, and for each stale product if asked to renew. Build those products.
    5. Add the documents and other supplied files.
    6. Write the collections and the bundle's label.
    7. Validate the release, and publish everything at once.

Nothing is released if every waveform among the inputs is refused, or if that validation finds an error: a release is
for good, and this one would be a mistake.

Steps 2 and 4 are shared among the workers. Inputs are read twice, once in each, so that no process has to hold more
than one product's records, however large the archive is.
"""

import dataclasses
import os
import shutil
from collections.abc import Iterable
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from .._seedkit import SECOND, VERSION, Reporter, Selection, now
from ..base.errors import Pds4Error
from ..base.workers import Progress, Workers
from ..bundle.manifest import write_manifest
from ..bundle.names import check_allowed
from ..bundle.releases import Released, read_released
from ..labels.reading import can_read_xml
from ..profiles.loading import load_profile
from ..profiles.model import Profile
from ..validate.schemas import schema_folder
from .containers.collections_and_bundle import CollectionsAndBundle
from .documents.supplied_products import SuppliedProducts
from .inputs import list_inputs
from .metadata.metadata_products import MetadataBuilder
from .rehearsal import Rehearsal
from .release import Release
from .results import BuildResult, Member, Outcome, Staged
from .staging import Stage, fingerprint
from .waveforms.pieces import ChannelDay, Piece
from .waveforms.planning import Planner, bytes_needed
from .waveforms.renewals import Survey, survey_released
from .waveforms.scanning import Scanner
from .waveforms.tasks import WaveformTask
from .waveforms.waveform_products import build_waveform
from .workspace import Workspace, open_workspace

PathLike = str | os.PathLike[str]

_MEGABYTE = 1e6


def build_bundle(
    inputs: PathLike | Iterable[PathLike],
    dest: PathLike,
    profile: PathLike,
    *,
    event: str | None = None,
    revision: int | None = None,
    release: str | None = None,
    phase: str | None = None,
    documents: Iterable[PathLike] = (),
    exclude: str | Iterable[str] = (),
    note: str | None = None,
    renew: bool = False,
    replace: bool = False,
    dry_run: bool = False,
    schemas: PathLike | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> BuildResult:
    """Make a PDS4 bundle in the folder `dest`, or add a release to the one that is there.

    Each channel's UTC day becomes a miniSEED file and a GeoCSV table. Each station or network becomes a dataless SEED
    file and a StationXML file. Nothing released is replaced, and a build that was stopped is finished by the same call.

        inputs      files or folders of miniSEED, full or dataless SEED, and StationXML
        profile     "apollo", "insight", or the path of a profile's TOML file
        event       an event's id, such as "S0173a": each channel becomes one product of it, and is not cut into days
        revision    the revision number for products whose inputs have none in their names
        release     the release's number in the labels; by default, the bundle's new major version
        phase       the mission's phase in the labels; by default, the one that the profile gives for the station
        documents   files for the document collection
        exclude     patterns of channel ids, such as "*.LOG", whose waveforms are neither added nor renewed
        note        what the labels' modification histories say of this release
        renew       whether to bring released products up to date with the profile and the metadata
        replace     whether the inputs are the whole truth for their channels' days, so that other samples there go
        dry_run     whether to leave `dest` as it is, and only tell what would be done
        schemas     a folder of XSD and Schematron files; by default, the cache that `pds4kit schemas` fills
        jobs        the number of processes. With more than 1, call this under `if __name__ == "__main__":`
        scheduler   the address of a dask scheduler, whose cluster is used instead of processes
        progress    a function that is called with a step's name, how much of it is done, and how much there is

    Returns a `BuildResult`. A bad input does not stop the build: it is left out, and named in the result's `problems`.
    If that leaves none of the inputs' waveforms, nothing is released. The release is validated before it is made,
    as far as the schemas are at hand, and an error among the result's `findings` stops it too. A dry run validates
    nothing.

    Oddities that do no harm are told by a `seedkit.SeedWarning`. Raises Pds4Error for a bad profile or argument, if
    `dest` holds anything but this profile's bundle, or if another build is writing to it. Raises OSError if the bundle
    cannot be written.

    The demo has three channels that run across midnight, so it gives six days and one station:

    >>> from pds4kit.demo import write_demo_inputs
    >>> write_demo_inputs(Path("input"))
    >>> result = build_bundle("input", "bundle", profile="insight")
    >>> result.version, len(result.new), result.problems
    ('1.0', 7, [])
    >>> result.new[-1]
    'data/7j/continuous_waveform/synt1/2019/043/7j.synt1.01.bxz.2019.043.1.mseed'
    >>> again = build_bundle("input", "bundle", profile="insight")
    >>> again.version, len(again.unchanged)
    ('1.0', 7)
    """
    mission = load_profile(profile)
    root = Path(os.path.abspath(dest))
    if event:
        event = event.lower()
    if phase:
        phase = phase.upper()
    _check_options(mission, event, revision, release, phase)
    if root.exists() and not root.is_dir():
        raise Pds4Error("is a file, expected a folder for the bundle", source=os.fspath(dest))
    if isinstance(inputs, str | os.PathLike):
        inputs = [inputs]
    excluded = Selection.of(exclude, None, None)
    sources = list_inputs(inputs, root)
    folder_of_schemas = schema_folder(schemas)

    with ExitStack() as stack:
        workers = stack.enter_context(Workers(jobs, scheduler, progress))
        workspace = Workspace(root) if dry_run else stack.enter_context(open_workspace(root))
        if workspace.is_half_published:  # only in a dry run, since opening the workspace completes the moves
            message = "a build was stopped as it moved its files in; any real build finishes it"
            raise Pds4Error(message, source=str(root))
        released = read_released(root, mission)
        stage = Stage(None, now()) if dry_run else workspace.stage()
        number = release or str(released.next_version.major)
        this_release = _with_fingerprint(Release(mission, str(root), stage, number, phase, note, renew, replace))
        folder_for_copies = stage.folder or stack.enter_context(_temporary_folder(on_cluster=bool(scheduler)))

        build = _Build(this_release, released, workers, event, revision, excluded)
        build.add_seismic_products(sources, folder_for_copies)
        if build.is_in_vain:
            build.give_up("every waveform was refused")
        else:
            build.add_supplied_products([os.fspath(document) for document in documents])
        build.complete_result(sources)
        if dry_run:
            return build.result

        build.add_containers()
        build.rehearse(workspace, folder_of_schemas)
        build.publish(workspace)
        return build.result


def _check_options(
    profile: Profile, event: str | None, revision: int | None, release: str | None, phase: str | None
) -> None:
    """Raise Pds4Error for an argument of `build_bundle` that the profile has no use for, or does not allow."""
    options = {"event": event, "revision": revision, "release": release, "phase": phase}
    check_allowed(profile, {name: str(value) for name, value in options.items() if value is not None})
    if event == "":
        raise Pds4Error("the event's id is empty")
    if event and not profile.events:
        raise Pds4Error("the profile has no event products")
    if revision is not None:
        if revision < 0:
            raise Pds4Error(f"the revision is {revision}, but the first is 0")
        if profile.waveforms.on_change != "revision":
            raise Pds4Error(f"the revision is {revision}, but the profile's names have none")


def _with_fingerprint(release: Release) -> Release:
    """Return the release with a stage that stands for the program's version, the profile, the options and the time."""
    stage = release.stage.for_task(fingerprint(VERSION, release))
    return dataclasses.replace(release, stage=stage)


def _temporary_folder(on_cluster: bool) -> AbstractContextManager[str]:
    """Return a hidden folder for the plain copies of inputs that even a dry run has to make."""
    if on_cluster:  # its workers see only the shared file system, which the system's temporary folder is not part of
        return TemporaryDirectory(prefix=".", dir=Path.cwd())
    return TemporaryDirectory(prefix=".")


@dataclass
class _Build:
    """One build under way. Its public methods are the steps, in order."""

    release: Release
    released: Released
    workers: Workers
    event: str | None
    revision: int | None
    excluded: Selection  # the channels whose waveforms are left out; none, if it has no patterns
    result: BuildResult = field(default_factory=BuildResult)
    members: list[Member] = field(default_factory=list)  # the products that wait to be published
    files: list[Staged] = field(default_factory=list)  # all of the release, in the order in which to publish them
    supplied_labels: dict[str, str] = field(default_factory=dict)  # the source of each, by its path within the bundle
    has_metadata_input: bool = False
    has_waveform_input: bool = False  # whether any input has waveforms that are wanted, or is too damaged to tell
    has_taken_waveform: bool = False  # whether any of those is in the bundle now, or was before

    @property
    def is_in_vain(self) -> bool:
        """Whether every waveform of the inputs was refused."""
        return self.has_waveform_input and not self.has_taken_waveform

    def add_seismic_products(self, sources: list[str], folder_for_copies: str) -> None:
        """Stage the metadata and the waveforms of the input files."""
        metadata = MetadataBuilder(self.release, self.released, self.revision)
        pieces = self._scan(sources, folder_for_copies, metadata)
        for outcome in metadata.build():
            self._record(outcome, is_renewal=self.release.renew and not self.has_metadata_input)

        planner = Planner(self.release.profile, self.released, metadata, self.event, self.revision)
        tasks, problems = planner.plan(pieces)
        self.result.problems += problems
        self._warn_if_disk_is_short(bytes_needed(tasks))
        survey = survey_released(self.release, self.released, planner, self.workers)
        if self.release.renew:
            tasks = [survey.with_renewal(task) for task in tasks]
        self._build_waveforms(tasks, survey)
        if self.release.renew and not self.is_in_vain:
            renewals = [task for task in survey.renewals.values() if not self._is_excluded(task.channel_id)]
            self._build_waveforms(renewals, survey)
        self.result.stale += survey.renewals
        self._report_unchecked(survey.faults.values())
        self._warn_of_idle_patterns()

    def give_up(self, reason: str) -> None:
        """Forget all that is staged, and leave the bundle at the version that it has."""
        self.members = []
        self.result = BuildResult(problems=self.result.problems, findings=self.result.findings)
        self.result.problems.append(f"nothing is released, since {reason}")
        if self.released.bundle:
            self.result.version = str(self.released.bundle.lidvid.vid)

    def add_supplied_products(self, documents: list[str]) -> None:
        """Stage the documents, and the files of the profile's further collections."""
        if self.result.new or self.released.bundle:  # documents alone make no seismic bundle
            for outcome in SuppliedProducts(self.release, self.released).build(documents):
                self._record(outcome, is_renewal=self.release.renew and not documents)

    def complete_result(self, sources: list[str]) -> None:
        """Give the result the bundle's version, or the reason why there is no bundle."""
        result = self.result
        result.problems = list(dict.fromkeys(result.problems))  # one input may fail for each of its days
        result.stale = list(dict.fromkeys(result.stale))  # found by the survey, and again by an input's task
        result.is_release = not self.is_in_vain and bool(result.new or result.changed or self._containers().is_needed())
        if result.is_release:
            result.version = str(self.released.next_version)
        elif self.released.bundle:
            result.version = str(self.released.bundle.lidvid.vid)
            if self.release.note:
                Reporter().remark("the note is in no label, since there is nothing to release")
        elif sources:
            result.problems.append("no bundle was made: no input is usable")
        else:
            result.problems.append("no bundle was made: there is no input file")

    def add_containers(self) -> None:
        """Stage the collections and the bundle's label, if there is anything to release."""
        if self.result.is_release:
            self.files = [file for member in self.members for file in member.files]
            self.files.extend(self._containers().stage_files())

    def rehearse(self, workspace: Workspace, folder_of_schemas: str) -> None:
        """Validate the staged release, and give it up if it has an error."""
        if not self.result.is_release:
            return
        if not can_read_xml():
            Reporter().remark("lxml is absent, so the release was not validated")
            return
        workspace.check_that_paths_are_free(self.files)
        profile = self.release.profile
        rehearsal = Rehearsal(profile, self.released, workspace.folder, self.members, self.files, self.supplied_labels)
        self.result.findings += rehearsal.findings(folder_of_schemas, self.workers)
        if any(finding.severity == "error" for finding in self.result.findings):
            self.give_up("it would not be valid: mend the profile or the supplied file")

    def publish(self, workspace: Workspace) -> None:
        """Move everything into the bundle."""
        if not self.result.is_release:
            workspace.clear()
            if self.released.bundle:
                write_manifest(workspace.root, {})  # in case it was lost
            return
        workspace.publish(self.files)

    def _containers(self) -> CollectionsAndBundle:
        return CollectionsAndBundle(self.release, self.released, self.members)

    def _build_waveforms(self, tasks: list[WaveformTask], survey: Survey) -> None:
        """Carry out the tasks, and keep the survey to what is still stale."""
        outcomes = self.workers.map("building", partial(_build_in_its_phase, self.release), tasks, _input_bytes)
        for task, outcome in zip(tasks, outcomes):
            self._record(outcome, is_renewal=survey.settle(task, outcome))
            if task.withdrawn and outcome.action:
                Reporter(outcome.path).remark("was withdrawn, and comes back with the inputs' samples alone")
            if _takes_an_input(task, outcome):
                self.has_taken_waveform = True

    def _report_unchecked(self, faults: Iterable[str]) -> None:
        """Tell of released products that may or may not be stale. That is a problem only if they are to be renewed."""
        for fault in faults:
            if self.release.renew:
                self.result.problems.append(f"{fault}, so it cannot be renewed")
            else:
                Reporter().remark(f"{fault}, so it is not checked for being stale")

    def _is_excluded(self, channel_id: str) -> bool:
        return bool(self.excluded) and self.excluded.wants(channel_id)

    def _warn_of_idle_patterns(self) -> None:
        idle = [repr(pattern) for pattern in self.excluded.patterns if pattern not in self.excluded.matched]
        if idle:
            Reporter().remark(f"--exclude {', '.join(idle)} matches no channel of this build's waveforms")

    def _scan(
        self, sources: list[str], folder_for_copies: str, metadata: MetadataBuilder
    ) -> dict[ChannelDay, list[Piece]]:
        """Return the inputs' pieces of each waveform product, and hand the inputs with metadata to `metadata`."""
        overrun_ns = round(self.release.profile.waveforms.overrun_seconds * SECOND)
        scanner = Scanner(os.getcwd(), folder_for_copies, by_day=not self.event, overrun_ns=overrun_ns)
        pieces: dict[ChannelDay, list[Piece]] = {}
        for scan in self.workers.map("reading", scanner.scan, sources, _file_size):
            self._record(Outcome(problems=scan.problems, notes=scan.notes))
            if scan.has_metadata:
                self.has_metadata_input = True
                self.result.problems += metadata.add(scan.source)
            elif scan.problems and not scan.pieces:
                self.has_waveform_input = True
            for channel_day, piece in scan.pieces.items():
                if not self._is_excluded(channel_day.channel_id):
                    self.has_waveform_input = True
                    pieces.setdefault(channel_day, []).append(piece)
        return pieces

    def _record(self, outcome: Outcome, is_renewal: bool = False) -> None:
        """Enter an outcome in the result, and give its notes as warnings."""
        paths_by_action = {"new": self.result.new, "changed": self.result.changed, "unchanged": self.result.unchanged}
        if outcome.action:
            paths_by_action[outcome.action].append(outcome.path)
        if is_renewal and outcome.action == "changed":
            self.result.renewed.append(outcome.path)
        if outcome.is_stale:
            self.result.stale.append(outcome.path)
        if outcome.supplied_label:
            self.supplied_labels[outcome.path] = outcome.supplied_label
        self.members += outcome.members
        self.result.problems += outcome.problems
        self.result.findings += outcome.findings
        for note in outcome.notes:
            Reporter().remark(note)

    def _warn_if_disk_is_short(self, needed_bytes: int) -> None:
        root = self.released.root
        existing = [folder for folder in (root, *root.parents) if folder.exists()]  # a dry run makes no folder
        free_bytes = shutil.disk_usage(existing[0]).free
        if needed_bytes > free_bytes:
            Reporter(str(root)).remark(
                f"the new products need about {needed_bytes / _MEGABYTE:,.0f} MB, "
                f"and the disk has {free_bytes / _MEGABYTE:,.0f} MB free; "
                "if it fills up, make room and run the same command again"
            )


def _build_in_its_phase(release: Release, task: WaveformTask) -> Outcome:
    """Build a waveform. A renewed one keeps the phase that it was released with, unless the build is given another."""
    return build_waveform(dataclasses.replace(release, phase=release.phase or task.phase), task)


def _takes_an_input(task: WaveformTask, outcome: Outcome) -> bool:
    """Return whether the product holds any of the task's inputs. A renewal goes ahead even if each is a problem."""
    if task.renewal and len(outcome.problems) >= len(task.pieces):
        return False
    return outcome.action is not None


def _file_size(path: str) -> int:
    """Return a file's size in bytes, or 0 if it is out of reach, which the scan will report."""
    try:
        return os.path.getsize(path)
    except OSError:
        return 0


def _input_bytes(task: WaveformTask) -> int:
    return sum(piece.size for piece in task.pieces)
