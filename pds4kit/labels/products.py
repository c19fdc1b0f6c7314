"""Whole labels, for the six classes of product that a seismic bundle has.

    Product_Native          miniSEED or dataless SEED
    Product_Observational   the same samples as tables
    Product_Ancillary       StationXML, or another file that supports the data
    Product_Document        a document
    Product_Collection      a list of such products (PDS4 Standards Reference, section 9C)
    Product_Bundle          a list of collections (section 9D)

A label's root element is named for its class. All labels open with the same areas, which `Product` writes, and each
class adds what follows them.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import ClassVar

from .._seedkit import to_ascii
from .areas import (
    PDS_NAMESPACE,
    Context,
    Dictionary,
    File,
    Identification,
    Reference,
    identifier_element,
)
from .elements import Element, branch, leaf, optional_branch
from .identifiers import LID, LIDVID, LONGEST_IDENTIFIER
from .limits import check_texts
from .merging import FrozenPart, Part
from .objects import EncodedImage, EncodedNative, Field, Header, StreamText, TableDelimited
from .rewriting import check_new_texts, rewritten, schematron_instruction
from .spelling import ReadElement

_CORE_URL = "https://pds.nasa.gov/pds4/pds/v1/PDS4_PDS_"  # PDS4's own schemas; the model's short form follows
_XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
_INVENTORY_FIELDS = [
    Field("Member Status", "ASCII_String", maximum_length=1),
    Field("LIDVID_LID", "ASCII_LIDVID_LID", maximum_length=LONGEST_IDENTIFIER),
]


def core_dictionary(model: str) -> Dictionary:
    """Return the dictionary of PDS4's own elements, in a version of the information model such as "1Q00"."""
    return Dictionary("", PDS_NAMESPACE, _CORE_URL + model)


@dataclass(kw_only=True)
class Product(Part, ABC):
    """What products of every class have. All fields are given by keyword.

    Attributes:
        identification: Who the product is.
        context: When its data were taken, with what and of what, or None.
        references: The other products that it refers to.
        dictionaries: The dictionaries of the elements in the context's `mission_area`.
        xml: The whole root element, if the label was read, or None.
    """

    product_class: ClassVar[str]  # the name of the root element
    context_element: ClassVar[str] = "Context_Area"

    identification: Identification
    context: Context | None = None
    references: list[Reference] = field(default_factory=list)
    dictionaries: list[Dictionary] = field(default_factory=list)

    def to_bytes(self) -> bytes:
        """Return the label as XML, in 7-bit ASCII with CR LF line ends. One that was read keeps its own spelling.

        Raises Pds4Error if the identification's model is not a version, or does not allow a title, a name or a file's
        name. Beyond that, the label is not checked against its schemas: `pds4kit.validate_bundle` does that.
        """
        root = self.element()
        if isinstance(root, ReadElement):
            return rewritten(root)
        return to_ascii([_XML_DECLARATION, *self.instructions(), *root.lines()], "\r\n")

    def instructions(self) -> list[str]:
        """Return the lines before the root element, which name the Schematron rules of each dictionary."""
        return [schematron_instruction(dictionary.url) for dictionary in self._all_dictionaries()]

    def element(self) -> Element:
        """Return the label's root element. Raises Pds4Error as `to_bytes` does."""
        root = branch(
            self.product_class,
            self.identification.element(self.product_class),
            self._context_area(),
            optional_branch("Reference_List", *(reference.element() for reference in self.references)),
            *self._own_areas(),
        )
        root.attributes = _root_attributes(self._all_dictionaries())
        root = self._merged(root)
        if self.xml:
            check_new_texts(root, self.identification.model)
        else:
            check_texts(root, self.identification.model)
        return root

    def _all_dictionaries(self) -> list[Dictionary]:
        return [core_dictionary(self.identification.model), *self.dictionaries]

    def _context_area(self) -> Element | None:
        if not self.context:
            return None
        to_investigation = self._refers_as("investigation") + "_to_investigation"
        to_target = self._refers_as("target") + "_to_target"
        return self.context.element(self.context_element, to_investigation, to_target)

    def _refers_as(self, role: str) -> str:
        """Return what this product is called in a reference to an "investigation" or a "target".

        It is the first word of a type such as "bundle_to_target". The Schematron rules fix it for each class, and not
        alike in every version of the model.
        """
        return self.product_class.removeprefix("Product_").lower()

    @abstractmethod
    def _own_areas(self) -> Iterator[Element]:
        """Yield the elements that follow the Reference_List in a label of this class."""


def _root_attributes(dictionaries: list[Dictionary]) -> dict[str, str]:
    """Return the attributes that declare each dictionary's namespace, and say where its XSD is."""
    attributes = {}
    for dictionary in dictionaries:
        name = f"xmlns:{dictionary.prefix}".rstrip(":")  # PDS4's own elements have no prefix
        attributes[name] = dictionary.namespace
    attributes["xmlns:xsi"] = "http://www.w3.org/2001/XMLSchema-instance"
    attributes["xsi:schemaLocation"] = " ".join(f"{one.namespace} {one.url}.xsd" for one in dictionaries)
    return attributes


@dataclass(kw_only=True)
class ProductNative(Product):
    """The label of a miniSEED or dataless SEED file (Product_Native). All fields are given by keyword.

    Attributes:
        identification: Who the product is.
        context: When its data were taken, with what and of what, or None.
        references: The products that it refers to. PDS4 demands one of the type "native_to_archival", which leads to
            the same data in a form that a label can describe.
        dictionaries: The dictionaries of the elements in the context's `mission_area`.
        file: The SEED file.
        content: The file's format, SEED 2.4 unless given.
    """

    product_class = "Product_Native"
    file: File
    content: EncodedNative | Element = field(default_factory=EncodedNative)

    def _refers_as(self, role: str) -> str:
        if role == "target" and self.identification.model > "1I00":
            return "native"
        return "data"

    def _own_areas(self) -> Iterator[Element]:
        yield branch("File_Area_Native", self.file.element(), self.content.element())


@dataclass(kw_only=True)
class ProductAncillary(Product):
    """The label of StationXML, or another file that supports the data (Product_Ancillary). Fields are given by keyword.

    Attributes:
        identification: Who the product is.
        context: The times, mission, instruments and targets that it concerns, or None.
        references: The products that it refers to.
        dictionaries: The dictionaries of the elements in the context's `mission_area`.
        file: The file.
        content: What the file holds, ASCII text unless given.
    """

    product_class = "Product_Ancillary"
    file: File
    content: StreamText | EncodedImage | Element = field(default_factory=StreamText)

    def _refers_as(self, role: str) -> str:
        if self.identification.model > "1B00":
            return "ancillary"
        return "data"

    def _own_areas(self) -> Iterator[Element]:
        yield branch("File_Area_Ancillary", self.file.element(), self.content.element())


@dataclass(kw_only=True)
class ProductObservational(Product):
    """The label of a file of tables (Product_Observational). All fields are given by keyword.

    Attributes:
        identification: Who the product is.
        context: When its data were taken, with what and of what. PDS4 demands it of this class.
        references: The products that it refers to.
        dictionaries: The dictionaries of the elements in the context's `mission_area`.
        file: The file.
        objects: The tables in the file and their headers, by rising offset. An object of another class is an Element.
    """

    product_class = "Product_Observational"
    context_element = "Observation_Area"
    file: File
    objects: list[Header | TableDelimited | Element]

    def _refers_as(self, role: str) -> str:
        return "data"

    def _own_areas(self) -> Iterator[Element]:
        yield branch("File_Area_Observational", self.file.element(), *(one.element() for one in self.objects))


@dataclass(kw_only=True)
class ProductDocument(Product):
    """The label of a document in one file (Product_Document). All fields are given by keyword.

    Attributes:
        identification: Who the product is, with a citation. Its title is also the document's name.
        context: The times, mission, instruments and targets that it concerns, or None.
        references: The products that it refers to.
        dictionaries: The dictionaries of the elements in the context's `mission_area`.
        file: The document's file.
        standard: The file's format (document_standard_id), such as "PDF/A" or "7-Bit ASCII Text".
        publication_date: When it was published, such as "2023-06-06".
        language: The language that it is written in.
    """

    product_class = "Product_Document"
    file: File
    standard: str
    publication_date: str
    language: str = "English"

    def _own_areas(self) -> Iterator[Element]:
        # A label that was read has its own names for the document and the edition, which need not be these.
        is_new = not self.xml
        edition = branch(
            "Document_Edition",
            leaf("edition_name", self.standard) if is_new else None,
            leaf("language", self.language),
            leaf("files", 1),
            self.file.element("Document_File", leaf("document_standard_id", self.standard)),
        )
        yield branch(
            "Document",
            leaf("document_name", self.identification.title) if is_new else None,
            leaf("publication_date", self.publication_date),
            edition,
        )


@dataclass(kw_only=True)
class ProductCollection(Product):
    """The label of a collection (Product_Collection). All fields are given by keyword.

    A collection may have a great many members, so they are listed in a table of their own, its *inventory*.

    Attributes:
        identification: Who the collection is, with a citation.
        context: When its members' data were taken, with what and of what, or None.
        references: The products that it refers to.
        dictionaries: The dictionaries of the elements in the context's `mission_area`.
        inventory: The file that has a row such as `P,<LIDVID>` for each member.
        members: The number of those rows.
        collection_type: What kind of products it holds, such as "Data" or "Document".
    """

    product_class = "Product_Collection"
    inventory: File
    members: int
    collection_type: str = "Data"

    def _own_areas(self) -> Iterator[Element]:
        table = TableDelimited(offset=0, records=self.members, fields=_INVENTORY_FIELDS)
        yield branch("Collection", leaf("collection_type", self.collection_type))
        yield branch(
            "File_Area_Inventory",
            self.inventory.element(),
            table.element("Inventory", leaf("reference_type", "inventory_has_member_product")),
        )


@dataclass(frozen=True)
class BundleMember(FrozenPart):
    """A collection, as a bundle's label lists it (Bundle_Member_Entry).

    Attributes:
        target: The collection's LID, or its LIDVID to name one version.
        reference_type: What kind of collection it is, such as "bundle_has_document_collection".
        primary: True if the collection belongs to this bundle. A *secondary* member belongs to another.
    """

    target: LID | LIDVID
    reference_type: str = "bundle_has_data_collection"
    primary: bool = True

    def element(self) -> Element:
        """Return the Bundle_Member_Entry element."""
        element = branch(
            "Bundle_Member_Entry",
            identifier_element(self.target),
            leaf("member_status", "Primary" if self.primary else "Secondary"),
            leaf("reference_type", self.reference_type),
        )
        return self._merged(element)


@dataclass(kw_only=True)
class ProductBundle(Product):
    """The label at the top of a bundle (Product_Bundle). All fields are given by keyword.

    Attributes:
        identification: Who the bundle is, with a citation.
        context: When its data were taken, with what and of what, or None.
        references: The products that it refers to.
        dictionaries: The dictionaries of the elements in the context's `mission_area`.
        members: Its collections.
        readme: A file of ASCII text that introduces the bundle, or None.
    """

    product_class = "Product_Bundle"
    members: list[BundleMember]
    readme: File | None = None

    def _own_areas(self) -> Iterator[Element]:
        yield branch("Bundle", leaf("bundle_type", "Archive"))
        if self.readme:
            yield branch("File_Area_Text", self.readme.element(), StreamText().element())
        for member in self.members:
            yield member.element()
