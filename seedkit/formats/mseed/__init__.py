"""miniSEED: the format in which seismic samples are stored and sent.

A miniSEED file is a row of *records*, with nothing before or after them. Each holds a short run of samples from one
*channel* (one component of one instrument), behind a *header* that gives the channel's codes, the time of the first
sample, the sample rate and the number of samples. The encoded samples are the record's *payload*; `seedkit.codecs`
turns them into numbers. Since a record needs no other, files can be cut and joined at any record's boundary.

There are two versions. Version 2 is the data record of SEED (SEED Reference Manual 2.4, chapter 8), in which optional
*blockettes* add to a fixed header. Version 3 (FDSN miniSEED 3 specification) has JSON *extra headers* in their place.

What a record is:

    structure.py        what headers, blockettes and records share: when two are equal, and how a slip is named
    header.py           version 2: the fixed header, and SEED's binary time
    blockettes.py       version 2: the blockettes, and how to add one
    record.py           what records of both versions have in common
    record2.py          version 2: how its start time and rate are worked out, and how it is written
    record2_parser.py   version 2: from bytes, along the chain of blockettes
    record2_usual.py    version 2: the same for the usual arrangement, faster
    crc.py              version 3: the checksum
    record3.py          version 3: its header and identifier, read and written

From a file to traces:

    reader.py           finds the records in a stream of bytes, and steps over damage
    segments.py         decides which records follow each other without a gap
    open_segments.py    finds the segment that a record continues, even among thousands
    long_index.py       does so for a year of records in little memory
    leap_seconds.py     finds the leap seconds that a segment passes through
    left_behind.py      names what a record says that a trace has no place for
    chains.py           remembers where a segment's decoded samples wait
    to_traces.py        decodes them, and gives a trace for each segment

From traces to records, and from records to others:

    packing.py          fills records with samples
    repacking.py        cuts records, or changes their encoding, length or byte order
    editing.py          corrects a record's codes, times or quality
    extra_entries.py    blockettes of version 2 as entries in the extra headers of version 3, and back
    extra_headers.py    the same for everything else that the extra headers hold
    versions.py         a whole record from one version to the other
"""
