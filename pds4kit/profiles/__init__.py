"""Profiles: everything in which one mission's bundle differs from another's, as TOML data.

The builder has no branch for any mission. It takes identifiers, titles, file names and the mission's own label elements
from a profile, so a new mission needs a file and no code. docs/profiles.md is the guide to writing one.

In reading order:

    template.toml           a commented profile to start from; `pds4kit init` copies it
    model.py                what a profile says, as dataclasses
    templates.py            filling in the {placeholders} of names, titles and label elements
    toml_text.py            from text to TOML's tables
    loading.py              from those tables to the dataclasses, checking keys and types
    complaints.py           how a check names the key that is at fault
    checking.py             the further rules that make sure of a valid bundle
    checking_names.py       those for files, folders and LIDs
    checking_credits.py     those for authors, editors, DOIs and keywords
    information_models.py   those that depend on the version of PDS4, and its words for the context
    dictionaries.py         what is known of a mission's dictionary without its schemas
    apollo.toml             the built-in profile of the Apollo Passive Seismic Experiment
    insight.toml            the built-in profile of InSight's seismometer, SEIS
"""
