"""Referential integrity: whatever a label lists or refers to is there, and whatever is there is listed.

A bundle lists its collections, and a collection its products (PDS4 Standards Reference, sections 9C and 9D). A
*primary* member belongs to the container that lists it, so it must be there, and its LID must extend the container's. A
*secondary* member is kept elsewhere, and is not looked for.

A bundle that has had several releases holds the labels of the earlier ones too. These superseded labels can no longer
be mended, so their faults are only warnings. A product that only they list is *retired*: a later version has taken its
place, or it was withdrawn. It is still accounted for, so it is no fault here. NASA's validator does not read superseded
inventories and so warns of it, which is why `delivery/` leaves it out of a package.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from .._seedkit import Finding, Severity
from ..labels.identifiers import COLONS_IN_A_BUNDLE_LID, has_version, without_version
from .registry import Registry
from .results import BUNDLE, COLLECTION, Checked


def container_findings(registry: Registry, target: str) -> Iterator[Finding]:
    """Yield the findings of each bundle's and collection's own label, as warnings if it is superseded.

    A Schematron rule that only warns gives advice, such as that an element is deprecated. It is for the current label.
    """
    current_paths = {label.path for label in registry.current_containers(target)}
    for label in registry.containers:
        for finding in label.findings:
            if label.path in current_paths:
                yield finding
            elif (finding.severity, finding.code) != ("warning", "label.schematron"):
                yield replace(finding, severity="warning")


def membership_findings(registry: Registry, target: str, allow_missing: bool) -> Iterator[Finding]:
    """Yield the faults of members and references. With `allow_missing`, a member without a label is only a warning."""
    current = registry.current_containers(target)
    current_paths = {label.path for label in current}
    # A label can be named by its LIDVID or by its LID alone.
    lids = {without_version(lidvid) for lidvid in registry.paths}
    present = lids.union(registry.paths)

    for container in current:
        yield from _member_findings(container, present, "warning" if allow_missing else "error")
    for container in registry.containers:
        if container.path not in current_paths:
            yield from _superseded_member_findings(container, present)
    yield from _unlisted_findings(registry, current)
    yield from _reference_findings(registry, current, present)
    yield from _model_findings(registry, current)


def retired_labels(registry: Registry, target: str) -> set[str]:
    """Return the paths of the labels that a superseded container lists, and no current one does."""
    ever_listed = _listed_by(registry.containers)
    still_listed = _listed_by(registry.current_containers(target))
    return {
        path
        for lidvid, path in registry.paths.items()
        if _is_among(lidvid, ever_listed) and not _is_among(lidvid, still_listed)
    }


def _listed_by(containers: list[Checked]) -> set[str]:
    return {member.identifier for container in containers for member in container.members}


def _is_among(lidvid: str, identifiers: set[str]) -> bool:
    """Return whether a label is named by one of the identifiers. A LID alone names every version."""
    return lidvid in identifiers or without_version(lidvid) in identifiers


def _model_findings(registry: Registry, current: list[Checked]) -> Iterator[Finding]:
    """Yield a warning if the latest release's labels follow several models. An earlier release may follow another."""
    current_paths = {label.path for label in current}
    superseded = [container for container in registry.containers if container.path not in current_paths]
    released_earlier = _listed_by(superseded) | {container.lidvid for container in superseded}
    latest = {lidvid: model for lidvid, model in registry.models.items() if lidvid not in released_earlier}
    models = Counter(latest.values())
    if len(models) > 1:
        rarest = min(models, key=models.__getitem__)
        example = next(lidvid for lidvid, model in latest.items() if model == rarest)
        message = f"the labels use the models {', '.join(sorted(models))}; {example} has {rarest}"
        yield Finding("warning", "integrity.pds4_version_mismatch", message)


def _member_prefix(container: Checked) -> str:
    """Return how the LIDs of a container's primary members begin."""
    return without_version(container.lidvid) + ":"


def _member_findings(container: Checked, present: set[str], severity_if_missing: Severity) -> Iterator[Finding]:
    file = container.members_file
    prefix = _member_prefix(container)
    for is_primary, identifier, line in container.members:
        if not is_primary:
            continue
        # A bundle may name a collection by its LID alone, but a collection must name versions.
        if container.product_class == COLLECTION and not has_version(identifier):
            message = f"the primary member {identifier} has no version"
            yield Finding("error", "integrity.missing_version", message, file, line)
        if identifier not in present:
            yield Finding(severity_if_missing, "integrity.member_not_found", f"{identifier} has no label", file, line)
        elif not identifier.startswith(prefix):
            message = f"{identifier} does not begin with {without_version(container.lidvid)}"
            yield Finding("error", "integrity.missing_parent_prefix", message, file, line)


def _superseded_member_findings(container: Checked, present: set[str]) -> Iterator[Finding]:
    """Yield a warning for each member of a superseded container that is there only in other versions."""
    for is_primary, identifier, line in container.members:
        if is_primary and identifier not in present and without_version(identifier) in present:
            message = f"the superseded {identifier} has no label"
            yield Finding("warning", "integrity.member_not_found", message, container.members_file, line)


def _unlisted_findings(registry: Registry, current: list[Checked]) -> Iterator[Finding]:
    """Yield a warning for each label that some container should list, and that none does, not even a superseded one."""
    has_bundle = any(container.product_class == BUNDLE for container in current)
    prefixes = tuple(_member_prefix(container) for container in current)
    listed = _listed_by(registry.containers)
    for lidvid, path in registry.paths.items():
        if _is_among(lidvid, listed):
            continue
        lid = without_version(lidvid)
        # In a bundle, all but bundles must be listed. Without one, only the products of the collections at hand.
        is_below_a_bundle = lid.count(":") > COLONS_IN_A_BUNDLE_LID
        must_be_listed = is_below_a_bundle if has_bundle else lid.startswith(prefixes)
        if must_be_listed:
            yield Finding("warning", "integrity.unreferenced_member", f"{lidvid} is in no inventory or bundle", path)


def _reference_findings(registry: Registry, current: list[Checked], present: set[str]) -> Iterator[Finding]:
    """Yield a warning for each reference that leads nowhere. This needs a whole bundle.

    As in NASA's validator, a LID is looked for only if it points into the bundle, and a LIDVID wherever it points.
    """
    bundle_prefixes = tuple(_member_prefix(container) for container in current if container.product_class == BUNDLE)
    if not bundle_prefixes:
        return
    for identifier, place in registry.references.items():
        is_looked_for = has_version(identifier) or identifier.startswith(bundle_prefixes)
        if is_looked_for and identifier not in present:
            message = reference_not_found(identifier)
            yield Finding("warning", "integrity.reference_not_found", message, place.label_path, place.line)


def reference_not_found(identifier: str) -> str:
    """Return the message for a reference that leads nowhere."""
    return f"{identifier} has no label here"
