"""Holds a waveform's new labels against its samples, as the validator would after reading them all again.

The builder fills a profile's placeholders truly. But a profile may put one in the wrong element, give a fixed channel
or day in a title, or count sols by another clock than its dictionary's.
"""

from pathlib import Path

from ..._seedkit import MICROSECOND, Finding, TraceStream
from ...labels.reading import Label, can_read_xml
from ...validate.label_claims import LabelClaims, Series
from ...validate.results import Checked
from ..results import Member
from ..staging import Stage


def untrue_claims(twin: Member, traces: list[TraceStream], stage: Stage) -> list[Finding]:
    """Return what a twin's staged label says that is not true of the traces in its file."""
    if not can_read_xml():  # which the build warns of once, at the end
        return []
    assert stage.folder and twin.start_ns is not None and twin.stop_ns is not None
    data, label = twin.files
    checked = Checked(label.path)
    series = [Series(trace.id, float(trace.rate), trace.count) for trace in traces]
    claims = LabelClaims(Label(Path(stage.folder, label.key)), data.path, checked)
    claims.check(series, twin.start_ns, twin.stop_ns, tolerance_ns=MICROSECOND - 1)  # a label's times are cut to that
    return checked.findings
