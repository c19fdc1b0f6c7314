"""Apollo's Passive Seismic Experiment, whose seismometers recorded on the Moon from 1969 to 1977.

Its archive is described in "Passive Seismic Experiments ... PDS Archive Software Interface Specification", revision 1.0
(C. Nunn and others, 2022), which these modules call "the archive's specification". In reading order:

    channels.py          what the channel and location codes mean
    missing_samples.py   what to do about the -1 that marks a missing sample
    days.py              which stamps time which samples
    reception.py         when the samples really reached Earth, from the timing channel ATT
    eras.py              the relation between nominal times and those of reception, while a clock runs smoothly
    stamps.py            a clock from ATT's stamps, in spite of their jitter, gaps and jumps
    retiming.py          putting the samples on that clock's times
"""

from .channels import mode, old_name
from .missing_samples import interpolate_missing, mask_missing, split_at_missing
from .reception import Timing, reception_times, timing
from .retiming import on_reception_times

__all__ = [
    "Timing",
    "interpolate_missing",
    "mask_missing",
    "mode",
    "old_name",
    "on_reception_times",
    "reception_times",
    "split_at_missing",
    "timing",
]
