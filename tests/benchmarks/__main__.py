"""Measures speed and memory against the peers, in one run: python -m tests.benchmarks [NAME...]"""

import compileall
import sys
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.benchmarks import archives, arrays, calibration, growth, metadata, table_reading, waveforms, years
from tests.benchmarks.measuring import PROJECT, row

BENCHMARKS = [
    waveforms.geocsv,
    table_reading.read_table,
    table_reading.long_tables,
    waveforms.codecs,
    waveforms.streaming,
    waveforms.start_up,
    waveforms.stuck_clock,
    metadata.stationxml,
    metadata.large_inventory,
    archives.tables,
    archives.jobs,
    archives.scale,
    archives.apollo,
    calibration.calibrate,
    growth.growth,
    years.year,
    arrays.spits,
    arrays.sensitivity,
    arrays.false_alarms,
]


def main(names):
    known = {benchmark.__name__: benchmark for benchmark in BENCHMARKS}
    if set(names) - set(known):
        sys.exit(f"the benchmarks are: {' '.join(known)}")
    warnings.simplefilter("ignore")
    for package in ("seedkit", "pds4kit"):  # as pip does for the peers
        compileall.compile_dir(PROJECT / package, quiet=1)
    row("Job", "This project", "Compared with", "Ratio")
    row(*["---"] * 4)
    with TemporaryDirectory() as folder:
        for name in names or known:
            known[name](Path(folder))


if __name__ == "__main__":
    main(sys.argv[1:])
