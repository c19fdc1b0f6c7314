"""Waveform products: each channel's day or event, as a miniSEED file and as a GeoCSV table.

The way of one day's samples:

    scanning.py            reads the records' headers, and notes which bytes of an input belong to which channel and day
    planning.py            makes a task of each channel's day, with its name and its metadata
    waveform_products.py   carries out a task: it fetches the records, and stages both twins and their labels
    tables.py              decodes the records, and writes them as rows of GeoCSV

Beside the way:

    whole_records.py       an input's records, up to a last one that is cut off
    pieces.py              one input's share of one product
    tasks.py               the order for one product
    record_rules.py        the codes and quality letters that an archive wants
    claims.py              whether the new labels are true of the samples
    gaps.py                fills a day's gaps, where the profile asks for that

For inputs of a day that is already released:

    released_waveforms.py  a task's records, held against the released product
    merging.py             which records make up the next revision or version
    time_spans.py          the times that records cover
    sample_index.py        whether samples are the released ones, however they are packed

For released days that no input speaks of:

    released_twins.py      finds them
    staleness.py           whether one is still what the profile and the metadata would give
    renewals.py            the tasks by which those that are not are made again
"""
