"""Each table's comment lines against the metadata that its label names.

Metadata may be corrected after a table was released, and the table cannot be changed. So a table that differs from the
metadata in force is judged by those of its own time (`metadata_history.py` finds both):

    against those of its time    a current table             a superseded or withdrawn one
    it differs too               error: it never was right   the same error
    it agrees                    warning: it is *stale*      nothing, since nobody can mend it
    they are not here            the same warning            listed as not checked

A stale table is worth its warning, since whoever scales by its comment lines gets what the archive knows to be wrong.
`pds4kit build --renew` supersedes it, and so leaves a bundle without findings.
"""

from functools import partial

from .._seedkit import Finding, Severity
from ..labels.identifiers import last_name, without_version
from .header_values import Difference, differences_from
from .metadata_history import MetadataHistory
from .registry import Registry, TableProduct
from .tally import Tally

STALE_TABLE = "seismic.stale_header"  # the code of the warning

_CHECK = "tables' headers against metadata"
_MOST_DIFFERENCES = 20  # that are listed for one file


def check_headers(registry: Registry, target: str, whole_bundle: bool, tally: Tally) -> None:
    """Check all tables in `registry`, which holds what has been validated of the folder or label `target`."""
    if not registry.table_products:
        return
    history = MetadataHistory(registry, target, whole_bundle)
    for product in registry.table_products:
        labels = [product.label_path]
        editions = history.editions_for(product)
        if not editions or not all(map(history.is_readable, editions)):
            tally.not_run(f"{_CHECK}: the metadata were not found, or cannot be read", labels)
            continue
        findings = _judge(product, editions, history)
        if findings is None:
            tally.not_run(f"{_CHECK}: the table is superseded, and the metadata of its time are not here", labels)
        else:
            tally.ran(_CHECK, labels)
            tally.findings += findings


def _judge(product: TableProduct, editions: list[str], history: MetadataHistory) -> list[Finding] | None:
    """Return the findings of one product, or None if nothing can be said."""

    def differences(edition: str) -> list[Difference]:
        return differences_from(partial(history.epoch_values, edition), product.tables)

    in_force = editions[0]
    if len(editions) > 1:  # only then need the inventories be looked at
        in_force = history.in_force(editions)
    from_those_in_force = differences(in_force)
    if not from_those_in_force:
        return []

    of_its_time = history.of_its_time(product, editions)
    was_right = any(not differences(edition) for edition in of_its_time)
    if not was_right and not history.may_lack_its_time(product, editions):
        return _findings("error", "seismic.header_metadata", product, of_its_time[-1], differences(of_its_time[-1]))
    if not history.is_current(product):
        return [] if was_right else None

    cause = "the metadata were corrected after the table was made"
    if not was_right:
        cause = "the table may follow an earlier version of the metadata, which is not here"
    advice = f"; {cause}, and `pds4kit build --renew` makes it anew"
    return _findings("warning", STALE_TABLE, product, in_force, from_those_in_force, advice)


def _findings(
    severity: Severity, code: str, product: TableProduct, edition: str, differences: list[Difference], advice: str = ""
) -> list[Finding]:
    _, _, version = edition.partition("::")
    metadata = f"{last_name(without_version(edition))}::{version}"
    findings = []
    for offset, in_table, in_metadata in differences[:_MOST_DIFFERENCES]:
        message = f"{in_table}, but {metadata} has {in_metadata}{advice}"
        findings.append(Finding(severity, code, message, product.file, offset=offset))
    if len(differences) > _MOST_DIFFERENCES:
        message = f"{len(differences) - _MOST_DIFFERENCES} more differences from {metadata} are not listed"
        findings.append(Finding(severity, code, message, product.file))
    return findings
