"""Which schemas a label names, and where they are kept.

Each dictionary of PDS4 comes as two files. Its *XSD* (XML Schema) says which elements there are, in what order and of
what types. Its *Schematron* file has the rules that an XSD cannot express. A label names both by URL (PDS4 Standards
Reference, chapter 3):

    <?xml-model href="https://.../PDS4_PDS_1Q00.sch" schematypens="http://purl.oclc.org/dsdl/schematron"?>
    <Product_Native xsi:schemaLocation="http://pds.nasa.gov/pds4/pds/v1 https://.../PDS4_PDS_1Q00.xsd" ...>

A validation never follows a URL. A file's name holds its dictionary and version, so it is looked for by that name alone
in a local folder.
"""

import os
import re

from ..base.errors import Pds4Error
from ..labels.reading import Label, XmlElement

XSD_NAMESPACE = "http://www.w3.org/2001/XMLSchema"
_SCHEMA_LOCATION = "{http://www.w3.org/2001/XMLSchema-instance}schemaLocation"


def cache_folder() -> str:
    """Return the folder that `pds4kit schemas` fills: $PDS4KIT_SCHEMAS, or else one in the user's cache."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return os.environ.get("PDS4KIT_SCHEMAS") or os.path.join(user_cache, "pds4kit", "schemas")


def schema_folder(given: str | os.PathLike[str] | None) -> str:
    """Return the full path of the folder that was given, or else of the cache. Raises Pds4Error if it is no folder."""
    if given is None:
        return os.path.abspath(cache_folder())
    if not os.path.isdir(given):
        raise Pds4Error("is not a folder of schemas", source=os.fspath(given))
    return os.path.abspath(given)


def file_name_of(url: str) -> str:
    """Return the last part of a URL or path. It has no slash, backslash or drive, so it names no file elsewhere."""
    return re.split(r"[/\\:]", url.strip())[-1]


def locate(url: str, folders: tuple[str, ...]) -> str | None:
    """Return the path of the schema `url` in the first of `folders` that has it, or None."""
    for folder in folders:
        path = os.path.join(folder, file_name_of(url))
        if os.path.isfile(path):
            return path
    return None


def xsd_locations(label: Label) -> list[tuple[str, str]]:
    """Return each namespace that the label names an XSD for, with the URL of that XSD."""
    words = label.root.get(_SCHEMA_LOCATION, "").split()
    namespaces = words[0::2]
    urls = words[1::2]
    return list(zip(namespaces, urls))


def xml_model_instructions(label: Label) -> list[XmlElement]:
    """Return the `<?xml-model ...?>` instructions that stand outside the label's root element."""
    return list(label.root.xpath("/processing-instruction('xml-model')"))


def schematron_urls(label: Label) -> list[str]:
    """Return the URL of each Schematron file that the label names, or "" for an instruction that has none."""
    return [instruction.get("href", "") for instruction in xml_model_instructions(label)]
