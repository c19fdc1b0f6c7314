"""The flags that several of pds4kit's commands have. Those that seedkit has too are in its `console/options.py`."""

import argparse

from .._seedkit import count


def add_workers(parser: argparse.ArgumentParser) -> None:
    """Declare --jobs and --scheduler, the two ways to share out the work."""
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--jobs", type=count, default=1, metavar="N", help="use N processes")
    group.add_argument("--scheduler", metavar="ADDRESS", help="use a dask cluster that shares this file system")


def add_schemas(parser: argparse.ArgumentParser) -> None:
    """Declare --schemas, the folder that holds the PDS's rules for labels."""
    parser.add_argument("--schemas", metavar="DIR", help="a folder of .xsd and .sch files, in the place of the cache")


def add_context(parser: argparse.ArgumentParser) -> None:
    """Declare --context, the PDS's list of the missions, instruments and targets that labels may refer to."""
    parser.add_argument("--context", metavar="FILE", help="look up context products in NASA's registry, a JSON file")
