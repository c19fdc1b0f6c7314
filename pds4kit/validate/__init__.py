"""Checks of labels, files, tables and membership, as NASA's validator makes them, and of the seismic content.

Where NASA's `validate` has the same check, a finding has the same code. Nothing here imports the builder, so a bundle
is judged only by what is on the disk. In reading order:

    validator.py        the order of a validation
    scope.py            which files and labels a path stands for
    results.py          what is asked, what is kept of each label, and the whole result
    tally.py            adding up that result over the labels and paths
    additions.py        a shorter validation, of what one release adds

Each label on its own:

    product.py          the order of its checks, and its identifiers
    schemas.py          which schemas it names, and where they are kept
    schema_checks.py    the label against them
    schematron.py       the language of the schemas' rules
    files.py            the files that it describes: size, checksum, format, and where the objects lie
    tables.py           a delimited table, record by record
    character_tables.py a table of fixed width: where its fields lie, and its records
    definitions.py      the counts and formats in the description of either
    field_rules.py      what a label demands of one field: length, range, format and special constants
    fields.py           the values that each type of field allows
    texts.py            the line ends and characters of plain text
    label_counts.py     its version, and its numbers of files and fields, against what it lists
    label_dates.py      that it does not stop before it starts
    member_lists.py     the members that a collection or a bundle lists

The seismic content of its files:

    seismic.py          what is checked of miniSEED, tables, dataless SEED and StationXML
    twins.py            finding the file that holds the same data in the other format
    twin_rows.py        a table's rows against its twin's samples
    exact_tables.py     the short cut for rows that are the very bytes of those samples
    table_headers.py    where a table's comment lines, heading and rows lie
    header_keys.py      the comment lines against the rows and the twin
    header_values.py    what they say of the channel, and whether its epochs say the same
    label_claims.py     the times, counts, rates and codes in a label against the data
    product_names.py    the files, formats and tables that a label names against its file

All labels together:

    registry.py         what is remembered of them
    membership.py       members and references
    channel_epochs.py   waveforms against metadata
    context.py          references to missions, instruments and targets against the PDS's registry
    label_names.py      labels that their extension would hide
    header_metadata.py  tables' comment lines against the metadata of their time, and of today
    metadata_history.py which metadata those are
    tree.py             the names of files and folders, and the manifest

And apart from validation:

    fetching.py         filling the cache of schemas from the network
    downloading.py      one file by HTTP: its time limit, redirects, proxies, and what can go wrong
"""
