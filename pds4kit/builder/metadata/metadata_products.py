"""A station's or a network's metadata as twins: dataless SEED and StationXML, each made from the other if need be.

Metadata say where each channel is and how its counts turn into physical units. A dataless SEED volume has them in its
control headers (SEED Reference Manual 2.4, chapters 4 to 6), and FDSN StationXML has them as text. Both are read into
seedkit's `Inventory`, so that the inputs can be merged with each other and with the released pair.

`metadata_inputs.py` reads the inputs and explains what a *group* is. `MetadataBuilder._build` has the steps for one:
merge the inputs (`metadata_merging.py`), hold them against the released pair (`released_metadata.py`), and write the
twins (`metadata_twins.py`).

A released pair that no input changes may still be *stale*: the profile would now give it other labels. To *renew* it
is to release the same files again, as the next revision or version, under those labels.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ..._seedkit import (
    Channel,
    Inventory,
    Node,
    Response,
    SeedError,
    describe_error,
    epochs_by_id,
    parse_time,
    read_inventory,
)
from ...base.errors import Pds4Error
from ...bundle.names import (
    DATALESS,
    STATIONXML,
    Identity,
    ProductKind,
    code_values,
    date_values,
    first_identity,
    latest_by_stem,
    split_revision,
    unpacked_name,
    without_extension,
)
from ...bundle.releases import Released
from ...labels import File
from ...labels.products import Product
from ...labels.reading import Label
from ...profiles.model import SEED_COLLECTION
from ...profiles.templates import name_pattern
from ..label_changes import ANY_VALUE, says_otherwise, value_in_label
from ..product_labels import TwinLabels
from ..release import Release
from ..results import Outcome
from .metadata_inputs import Source, group_of, read_metadata_input, released_sources
from .metadata_merging import in_order_of_precedence, merge_sources, notes_on_changed_reference
from .metadata_twins import make_twins
from .released_metadata import (
    check_rates_stay_true,
    check_samples_stay_covered,
    merge_with_released,
    released_groups,
    say_the_same,
)

_CORRECTED = "channel epochs were added or corrected"
_RENEWED = "the labels follow a changed profile"


@dataclass
class MetadataInForce:
    """What waveforms need of their metadata."""

    identity: Identity  # of the product, to which their labels refer
    epochs: dict[str, list[Channel]]  # by channel id in capitals, with no more than the tables' headers need


class MetadataBuilder:
    """Makes the metadata products of one build: `add` each input, then `build`, then ask what is `in_force`.

    `revision` is that of `build_bundle`.
    """

    def __init__(self, release: Release, released: Released, revision: int | None) -> None:
        self._release = release
        self._profile = release.profile
        self._naming = release.profile.metadata
        self._root = released.root
        self._revision = revision
        self._released = latest_by_stem(released.versions(SEED_COLLECTION), self._naming, DATALESS.prefix)
        self._sources: dict[str, list[Source]] = {}  # by group
        self._in_force: dict[str, MetadataInForce | None] = {}  # by group

    def add(self, name: str) -> list[str]:
        """Read an input, and return the problems with it."""
        sources, problems = read_metadata_input(name, self._profile)
        for group, source in sources.items():
            self._sources.setdefault(group, []).append(source)
        return problems

    def build(self) -> Iterator[Outcome]:
        """Yield what becomes of each group that the inputs speak of, and of each other one whose labels are stale."""
        for group, sources in sorted(self._sources.items()):
            try:
                outcome = self._build(group, sources)
            except (SeedError, Pds4Error) as error:
                if not error.source:
                    error.source = ", ".join(source.name for source in sources)
                outcome = Outcome(problems=[str(error)])
            yield outcome
        if self._released:
            for group in released_groups(self._root, self._profile):
                if group not in self._sources:
                    yield self._review(group)

    def in_force(self, station: str) -> MetadataInForce | None:
        """Return the metadata for NETWORK.STATION: from this build, or else as released. None if there are none."""
        group = group_of(station, self._profile)
        if group not in self._in_force:
            self._in_force[group] = self._read_released(group)
        return self._in_force[group]

    def _read_released(self, group: str) -> MetadataInForce | None:
        previous = self._latest_released(group)
        if not previous:
            return None
        inventory = read_inventory(self._released_file(previous, STATIONXML))
        return MetadataInForce(previous, _epochs_for_tables(inventory))

    def _build(self, group: str, sources: list[Source]) -> Outcome:
        """Merge one group's inputs with each other and with what is released, and stage the result if it is new."""
        sources = in_order_of_precedence(sources)
        previous = self._latest_released(group)
        if not previous:
            inventory, notes = merge_sources(sources, self._naming.reference)
            return _with_notes(notes, self._stage_twins(self._release, group, inventory, sources, None))

        pair = self._released_pair(previous)
        released = pair[0].inventory
        for place, source in enumerate(sources):
            # A released twin stands for both, or the digits that dataless SEED lacks would count as a change.
            if source.data and source.data in [twin.data for twin in pair]:
                sources[place] = replace(source, inventory=released)
        inventory, notes = merge_sources(sources, self._naming.reference)
        inventory, more_notes = merge_with_released(inventory, released, self._root, sources[0].name)
        notes += more_notes
        check_samples_stay_covered(released, inventory, self._root)
        if not self._release.replace:  # with it, the samples of the wrong rate may be about to go
            check_rates_stay_true(released, inventory, self._root)
        if say_the_same(inventory, released):
            outcome = self._keep_or_renew(group, previous, pair)
            return _with_notes(notes, replace(outcome, action=outcome.action or "unchanged"))
        if self._naming.reference == "dataless":
            notes += notes_on_changed_reference(sources, inventory, pair[1])
        return _with_notes(notes, self._stage_twins(self._release, group, inventory, sources, previous))

    # Released pairs that no input changes

    def _released_pair(self, identity: Identity) -> list[Source]:
        return released_sources(self._released_file(identity, DATALESS), self._released_file(identity, STATIONXML))

    def _released_file(self, identity: Identity, kind: ProductKind) -> Path:
        """Return the path of a released twin. Raises Pds4Error if it is not where the profile's names put it."""
        path = self._root / identity.path(kind)
        if not path.is_file():
            advice = "if the profile's [metadata] has changed, change it back, and else restore the file from a copy"
            raise Pds4Error(f"should be released, but is not there: {advice}", source=str(path))
        return path

    def _review(self, group: str) -> Outcome:
        """Return what becomes of a released group that no input speaks of."""
        previous = self._latest_released(group)
        if not previous:  # the profile now gives other names, so to it this is no product of the group
            return Outcome()
        try:
            return self._keep_or_renew(group, previous, self._released_pair(previous))
        except (SeedError, Pds4Error, FileNotFoundError) as error:
            message = f"the metadata of {group} cannot be brought up to date: {describe_error(error)}"
            if self._release.renew:
                return Outcome(problems=[message])
            return Outcome(notes=[message])

    def _keep_or_renew(self, group: str, identity: Identity, pair: list[Source]) -> Outcome:
        """Renew a released pair if it is stale and that is asked for. Otherwise the outcome has no action."""
        released = pair[0].inventory
        labels = {kind: Label(self._root / identity.label_path(kind)) for kind in (DATALESS, STATIONXML)}

        def made_again(kind: ProductKind, number: str, phase: str | None) -> Product:
            built_ns = self._time_of_build(labels[kind])
            release = replace(self._release, number=number, phase=phase)
            file = replace(File.from_path(self._root / identity.path(kind)), created_ns=built_ns)
            return _twin_labels(release, group, identity, released, built_ns).product(kind, file)

        # The number and the phase were given for that release, and are no part of the profile.
        stated = value_in_label(labels[DATALESS], made_again(DATALESS, self._release.number, ANY_VALUE))
        phase = stated.upper() if stated else None
        is_stale = any(says_otherwise(label, made_again(kind, ANY_VALUE, phase)) for kind, label in labels.items())
        if is_stale and self._release.renew:
            release = replace(self._release, phase=self._release.phase or phase)
            return self._stage_twins(release, group, released, pair, identity, _RENEWED)
        self._in_force[group] = MetadataInForce(identity, _epochs_for_tables(released))
        return Outcome(identity.path(DATALESS), is_stale=is_stale)

    def _time_of_build(self, label: Label) -> int:
        """Return when a released label was made, so that the mere passing of time does not make it stale."""
        try:
            return parse_time(label.text("*/File/creation_date_time"))
        except SeedError:
            return self._release.stage.now_ns

    # New pairs

    def _stage_twins(
        self,
        release: Release,
        group: str,
        inventory: Inventory,
        sources: list[Source],
        previous: Identity | None,
        change: str = _CORRECTED,
    ) -> Outcome:
        """Stage an inventory as dataless SEED and as StationXML, with a label for each."""
        stage = release.stage.for_task("metadata")
        if inventory.created_ns is None:
            inventory = replace(inventory, created_ns=stage.now_ns)
        identity = self._next_free(self._identity_from_inputs(code_values(group), sources, inventory), previous)
        twins = make_twins(inventory, sources)

        twin_labels = _twin_labels(release, group, identity, twins.inventory, stage.now_ns)
        twin_labels = replace(twin_labels, previous=previous, change=change)
        outcome = Outcome(identity.path(DATALESS), "changed" if previous else "new", notes=twins.notes)
        for kind, data in ((DATALESS, twins.dataless), (STATIONXML, twins.xml)):
            staged = stage.put(identity.path(kind), data)
            outcome.members.append(twin_labels.stage_label(kind, staged, stage))
        self._in_force[group] = MetadataInForce(identity, _epochs_for_tables(twins.inventory))
        return outcome

    def _latest_released(self, group: str) -> Identity | None:
        """Return the group's latest released product, whatever date its name has, or None if there is none."""
        codes = code_values(group)
        pattern = name_pattern(self._naming.name, codes)
        for stem, latest in reversed(self._released.items()):
            match = pattern.fullmatch(stem)
            if match:
                date = match.groupdict()
                identity = first_identity(self._profile, self._naming, codes | date, latest.revision)
                return replace(identity, vid=latest.vid)
        return None

    def _identity_from_inputs(self, codes: dict[str, str], sources: list[Source], inventory: Inventory) -> Identity:
        """Return the identity that the product gets if nothing of its name is released.

        Any date in it is that on which the metadata were written. But an input that is named as this product keeps
        the date and the revision in its name.
        """
        date = date_values(inventory.created_ns or 0)
        revision = None
        pattern = name_pattern(self._naming.name, codes)
        for source in reversed(sources):  # so that the first has the last word
            stem, revision_in_name = split_revision(_name_without_kind(source.name), self._naming)
            match = pattern.fullmatch(stem)
            if match:
                date |= match.groupdict()
                revision = revision_in_name
        if revision is None:
            revision = self._revision
        template = self._naming.name.lower()
        date_in_name = {placeholder: value for placeholder, value in date.items() if f"{{{placeholder}}}" in template}
        return first_identity(self._profile, self._naming, codes | date_in_name, revision)

    def _next_free(self, identity: Identity, previous: Identity | None) -> Identity:
        """Return an identity that comes after the group's latest, and that no released product has."""
        if previous and identity.stem < previous.stem:
            identity = previous  # an earlier date in the name would make the new pair look like the older one
        identity = identity.after(previous)
        namesake = self._released.get(identity.stem)
        if namesake and identity.revision is None and namesake.vid >= identity.vid:
            identity = replace(identity, vid=namesake.vid.next_major())
        return identity


def _with_notes(notes: list[str], outcome: Outcome) -> Outcome:
    return replace(outcome, notes=notes + outcome.notes)


def _name_without_kind(path: str) -> str:
    """Return a metadata file's name without the first part and the extension, which tell its kind.

    >>> _name_without_kind("download/dataless.xb.elyse.2019.171.seed.gz")
    'xb.elyse.2019.171'
    """
    file_name = unpacked_name(path)
    _, _, name = without_extension(file_name).partition(".")
    return name


def _twin_labels(release: Release, group: str, identity: Identity, inventory: Inventory, now_ns: int) -> TwinLabels:
    """Return the facts for the labels of a pair that supersedes nothing."""
    start_ns, stop_ns = _time_covered(inventory, now_ns)
    return TwinLabels(
        release,
        identity,
        previous=None,
        change="",
        stations=_station_names(inventory),
        start_ns=start_ns,
        stop_ns=stop_ns,
        values=code_values(group),
    )


def _station_names(inventory: Inventory) -> list[str]:
    """Return each NETWORK.STATION once."""
    names = [f"{network.code}.{station.code}" for network in inventory.networks for station in network.stations]
    return list(dict.fromkeys(names))


def _time_covered(inventory: Inventory, now_ns: int) -> tuple[int | None, int]:
    """Return the start and the stop for the labels: those of all channels, and of any station that has none.

    A label's times are those of an observation, so it does not stop in the future. An epoch that ends there is open:
    data centres write a day in 2599, or some such year, to say so. An open epoch is known to hold until the metadata
    were written, and there the example in InSight's specification stops (appendix B.1).
    """
    epochs: list[Node] = []
    for network in inventory.networks:
        for station in network.stations:
            epochs.extend(station.channels or [station])
    written_ns = inventory.created_ns or 0

    def known_until(epoch: Node) -> int:
        if epoch.end_ns is not None and epoch.end_ns <= max(written_ns, now_ns):
            return epoch.end_ns
        start_ns, _ = epoch.span
        return max(written_ns, start_ns)

    starts = [epoch.start_ns for epoch in epochs if epoch.start_ns is not None]
    return min(starts, default=None), max(map(known_until, epochs))


def _epochs_for_tables(inventory: Inventory) -> dict[str, list[Channel]]:
    """Return each channel's epochs, cut down to what a table's header takes from them.

    A whole response is too much to send to a worker with every task.
    """
    epochs = {}
    for channel_id, channels in epochs_by_id([inventory]).items():
        epochs[channel_id.upper()] = [
            replace(channel, response=_sensitivity_alone(channel.response), comments=[]) for channel in channels
        ]
    return epochs


def _sensitivity_alone(response: Response | None) -> Response | None:
    """Return a response without its stages, or None unless one factor turns the physical quantity into counts."""
    if not response or not response.is_linear or not response.sensitivity:
        return None
    units = response.sensitivity.input_units or response.input_units
    return Response(sensitivity=replace(response.sensitivity, input_units=units))
