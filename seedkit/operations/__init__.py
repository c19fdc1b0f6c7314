"""The verbs, for any format. These modules open the files: the formats' parsers take bytes and return dataclasses.

    reading.py       read, read_records, read_volume and read_inventory
    selected_metadata.py   station metadata without the channels that a job does not select
    folders.py       which of the files below a folder a job reads
    trace_files.py   the formats that hold whole traces, and no records
    writing.py       write, write_records and write_inventory
    extensions.py    which format an output's name asks for
    sac_files.py     which file each trace goes to, since a SAC file holds only one
    full_volumes.py  a full SEED volume of any number of records
    kept_inputs.py   inputs that are read more than once
    conversion.py    any files to one format, by the way that keeps the most
    archive/         records in order, in one file or in a folder of day files
    header_edits.py  other codes, times and quality for waveforms; `metadata_edits.py` has what goes with them
    summary.py       what files hold, for `seedkit info`
    gaps.py          their gaps and overlaps
    checks/          what is wrong with them, for `seedkit check`
    comparison/      what differs between two of them, for `seedkit diff`
    spans/           the name of each of their bytes, for `seedkit explain` and `seedkit diff --exact`
    calibration.py   counts to ground motion; `calibration_doubts.py` has the reasons to distrust the result
    rotating.py      three axes to up, north and east, or to radial and transverse
    reception.py     Apollo's files on the times at which they reached Earth
    missing.py       the same files with their missing samples masked, cut out or filled
    filtering.py     filter and resample traces; `unbroken.py` cuts them where samples are missing

A file's way through is one line: bytes, a format's dataclasses, a Trace or an Inventory, another format's
dataclasses, bytes.
"""
