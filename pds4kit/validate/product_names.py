"""The names in a seismic product's label against its file.

A label names its file many times over, and a label that was copied from its neighbour gives itself away in one of them:

    logical_identifier   urn:nasa:pds:insight_seis:data_table:xb.elyse.02.bhu.2019.042.1.a
    title                InSight SEIS raw data from 2019-042 in GeoCSV format
    a table's name       Table 1 in SEIS GeoCSV File xb.elyse.02.bhu.2019.042.1.a.csv
    product_type         GeoCSV

Titles and names are free text, and a validator has no profile to tell how they were worded. So only what is plainly the
name of a file, a format or a table is looked at, and a fault in free text is a warning. Channels and days need the
samples, and are in `label_claims.py`.
"""

import os
import re

from ..bundle.names import DATALESS, GEOCSV, MINISEED, STATIONXML, TWINS, ProductKind
from ..labels.identifiers import last_name
from ..labels.reading import Label, XmlElement, identifier_in, local_name, text_of
from .label_claims import free_texts, mission_element
from .results import Checked
from .tables import whole_number

_WAVEFORM_KINDS = (MINISEED, GEOCSV)
_KINDS_BY_WORD = {kind.product_type.lower().replace("-", ""): kind for kind in TWINS}

_FILE_NAME = re.compile(
    r"""
      \w [\w.-]* \. (mseed | a\.csv | seed | sxml) \b    # known by its extension,
    | (?<=geocsv[ ]file[ ]) \S+ \. \w+ $                 # or by its place in the archives' name for a table
    """,
    re.VERBOSE,
)
_FORMAT = re.compile(r"\bin (mini-?seed|geocsv|dataless[ -]seed|stationxml) format\b")
_TABLE_NUMBER = re.compile(r"Table ([0-9]+) ")
# The last part of a waveform's LID: four codes, and then a day or an event.
_WAVEFORM_PRODUCT = re.compile(r"\w{0,2}\.\w{1,5}\.\w{0,2}\.\w{3}\..+")
# Such as dataless.xa.0.seed, or with a station and a day, dataless.xb.elyse.2019.171.seed.
_METADATA_FILE = re.compile(r"(?:dataless|stationxml)\.(?P<network>\w{1,2})\.(?P<station>\w{1,5}(?=\.\d{4}\.\d{3}\.))?")


def check_names(label: Label, checked: Checked) -> None:
    """Check the names in the label of one seismic file. Any other label is passed over."""
    if len(checked.files) != 1:
        return
    name = os.path.basename(checked.files[0].path).lower()
    kind = _kind_of(name)
    if kind is None:
        return
    stem = name.removeprefix(kind.prefix).removesuffix(kind.suffix)
    twin_name = TWINS[kind].prefix + stem + TWINS[kind].suffix

    _check_own_identifier(label, name, checked)
    _check_stated_kind(label, kind, checked)
    for element in free_texts(label):
        _check_file_names(element, kind, name, twin_name, checked)
        _check_format(element, kind, checked)
    if kind == GEOCSV:
        _check_table_numbers(label, checked)
    else:
        _check_offset(label, kind, checked)
    if kind in _WAVEFORM_KINDS:
        _check_listed_twin(label, twin_name, checked)
    elif checked.epochs:
        _check_metadata_name(label, name, list(checked.epochs), checked)


def _kind_of(file_name: str) -> ProductKind | None:
    for kind in TWINS:
        if kind.fits(file_name):
            return kind
    return None


def _kind_called(words: str) -> ProductKind | None:
    """Return the kind that `words` name, however they are spelt: Mini-SEED, miniSEED, dataless SEED."""
    return _KINDS_BY_WORD.get(re.sub("[ -]", "", words.lower()))


def _check_own_identifier(label: Label, name: str, checked: Checked) -> None:
    """Check that a LID which is made from a file's name is made from this file's. PDS4 allows any other LID too."""
    product = last_name(checked.lidvid)
    is_from_a_name = _WAVEFORM_PRODUCT.fullmatch(product) or _METADATA_FILE.match(product)
    if is_from_a_name and not f"{name}.".startswith(f"{product}."):  # it may leave out the revision, and the extension
        element = label.all("Identification_Area/logical_identifier")[0]
        checked.error("seismic.label_name", f"the LID ends in {product}, but the file is {name}", element)


def _check_stated_kind(label: Label, kind: ProductKind, checked: Checked) -> None:
    """Check the Mission_Area's words for what the file is. A word that is unknown here is its dictionary's affair."""
    element = mission_element(label, "product_type")
    if element is not None and _kind_called(text_of(element)) not in (None, kind):
        message = f"product_type is {text_of(element)}, but the file is {kind.product_type}"
        checked.error("seismic.label_kind", message, element)
    wrong_word = "metadata" if kind in _WAVEFORM_KINDS else "waveform"
    for name in ("seis_data_type", "pse_data_type"):
        element = mission_element(label, name)
        if element is not None and text_of(element).lower() == wrong_word:
            checked.error("seismic.label_kind", f"{name} is {wrong_word}, but the file is {kind.product_type}", element)


def _check_file_names(element: XmlElement, kind: ProductKind, name: str, twin_name: str, checked: Checked) -> None:
    """Check that each file in a text is the label's own, its twin, or a waveform's metadata."""
    for match in _FILE_NAME.finditer(text_of(element).lower()):
        stated = match[0]
        if kind in _WAVEFORM_KINDS and _kind_of(stated) in (DATALESS, STATIONXML):
            continue
        if not _ends_with_word(stated, name) and not _ends_with_word(stated, twin_name):
            message = f"the {local_name(element)} speaks of {stated}, but the file is {name}"
            checked.warning("seismic.label_name", message, element)


def _ends_with_word(text: str, word: str) -> bool:
    """Return whether `text` is `word`, perhaps after a mark such as the hyphen in "raw-xb.elyse.mseed"."""
    return text.endswith(word) and not text.removesuffix(word)[-1:].isalnum()


def _check_format(element: XmlElement, kind: ProductKind, checked: Checked) -> None:
    formats = _FORMAT.findall(text_of(element).lower())
    if formats and kind not in map(_kind_called, formats):
        message = f"the {local_name(element)} says {formats[0]} format, but the file is {kind.product_type}"
        checked.warning("seismic.label_kind", message, element)


def _check_table_numbers(label: Label, checked: Checked) -> None:
    """Check names such as "Table 2 Comments". A header belongs to the table that follows it."""
    number = 1
    for data_object in label.all("File_Area_Observational/*"):
        stated = _TABLE_NUMBER.match(text_of(data_object, "name"))
        if stated and stated[1].lstrip("0") != str(number):
            message = f"the {local_name(data_object)} is named for table {stated[1]}, but is of table {number}"
            checked.warning("seismic.label_name", message, data_object)
        if local_name(data_object) == "Table_Delimited":
            number += 1


def _check_offset(label: Label, kind: ProductKind, checked: Checked) -> None:
    """Check that SEED or StationXML is described from the first byte, which is where its readers begin."""
    offsets = label.all("*/Encoded_Native/offset") + label.all("*/Stream_Text/offset")
    if len(offsets) == 1 and whole_number(offsets[0], "."):
        message = f"the offset is {text_of(offsets[0])}, but the whole file is {kind.product_type}"
        checked.warning("seismic.label_offset", message, offsets[0])


def _check_listed_twin(label: Label, twin_name: str, checked: Checked) -> None:
    """Check the Reference_List, where a label without a Mission_Area names its twin: among waveforms, that is one."""
    if mission_element(label, "*") is not None:
        return
    references = {last_name(identifier_in(one)): one for one in label.all("Reference_List/Internal_Reference")}
    waveforms = [product for product in references if _WAVEFORM_PRODUCT.fullmatch(product)]
    if waveforms and os.path.splitext(twin_name)[0] not in references:
        message = f"the twin is {twin_name}, but the reference is to {waveforms[0]}"
        checked.warning("seismic.wrong_twin", message, references[waveforms[0]])


def _check_metadata_name(label: Label, name: str, channel_ids: list[str], checked: Checked) -> None:
    """Check that a mission's metadata describe the network and the station that their file is named for."""
    named = _METADATA_FILE.match(name)
    if not named or mission_element(label, "*") is None:
        return
    described = {code for channel_id in channel_ids for code in channel_id.lower().split(".")[:2]}
    for code in named.groups():
        if code and code not in described:
            message = f"the file is named for {code}, but describes no such network or station"
            checked.warning("seismic.label_name", message, file=checked.files[0].path)
