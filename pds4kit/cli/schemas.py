"""Fetch the XSD and Schematron files that labels name, so that validate can work without the network.

Only pds.nasa.gov is asked. The cache is $PDS4KIT_SCHEMAS, or else ~/.cache/pds4kit/schemas.

  pds4kit schemas bundle/
  pds4kit schemas --profile own.toml      # before the first build
"""

# A PDS4 label names two kinds of schema. XSD says which elements it may have, and Schematron adds further rules.

import argparse
import os

from .._seedkit import DONE, PROBLEMS, UsageError, positive_number, print_lines, tell
from ..base.errors import Pds4Error
from ..base.folders import files_under
from ..labels.products import core_dictionary
from ..labels.reading import Label, label_paths
from ..profiles.loading import load_profile
from ..validate.downloading import server_of
from ..validate.fetching import Fetcher
from ..validate.schemas import cache_folder, schematron_urls, xsd_locations
from .options import add_schemas


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `pds4kit schemas`."""
    parser.add_argument("paths", nargs="*", metavar="PATH", help="labels, or folders of them")
    parser.add_argument("--profile", metavar="NAME", help="fetch those that this profile's labels will name")
    add_schemas(parser)
    parser.add_argument("--mirror", metavar="URL", help="a server to ask in the place of https://pds.nasa.gov")
    about = "seconds for the whole download of each file (default 60)"
    parser.add_argument("--timeout", type=positive_number, default=60, metavar="S", help=about)


def run(options: argparse.Namespace) -> int:
    """Fetch each schema, and print what became of it. Return PROBLEMS if one could not be fetched."""
    if options.mirror and not server_of(options.mirror):
        raise UsageError("--mirror must begin with http:// or https://, and then have the form HOST[:PORT][/FOLDER]")
    if not options.paths and not options.profile:
        raise UsageError("give labels, folders of them, or --profile")
    urls: set[str] = set()
    if options.profile:
        urls.update(_urls_of_profile(options.profile))
    for path in options.paths:
        for label_path in _label_paths(path):
            urls.update(_schema_urls(label_path))
    if not urls:
        raise Pds4Error("found no label that names a schema")

    folder = options.schemas or cache_folder()
    fetcher = Fetcher(folder, options.mirror, options.timeout)
    status = DONE
    for name, outcome in fetcher.fetch_all(urls):
        if isinstance(outcome, Pds4Error):
            tell("error", outcome)
            status = PROBLEMS
        else:
            print_lines([f"{outcome:<8}{os.path.join(folder, name)}"])
    return status


def _urls_of_profile(name: str) -> list[str]:
    """Return the addresses of the schemas of a profile's information model, and of its mission's dictionary."""
    profile = load_profile(name)
    dictionaries = [core_dictionary(profile.bundle.model)]
    if profile.dictionary:
        dictionaries.append(profile.dictionary)
    return [dictionary.url + extension for dictionary in dictionaries for extension in (".xsd", ".sch")]


def _label_paths(path: str) -> list[str]:
    """Return the labels anywhere under a folder. Any other path is taken to be a label itself."""
    if not os.path.isdir(path):
        return [path]
    return label_paths([os.path.join(path, name) for name in files_under(path)])


def _schema_urls(label_path: str) -> list[str]:
    """Return the addresses of the schemas that a label names. If it cannot be read, warn and return none."""
    try:
        label = Label(label_path)
    except Pds4Error as error:
        tell("warning", error)
        return []
    urls = [*schematron_urls(label), *(url for _namespace, url in xsd_locations(label))]
    return [url for url in urls if url]
