import pytest

from pds4kit import Pds4Error, labels
from pds4kit.labels import LID, LIDVID, VID
from pds4kit.labels.reading import Label


@pytest.mark.parametrize(
    "text", ["urn:nasa:pds:a::1.0", "urn:esa:psa:b:c::2.10", "urn:nasa:pds:b:c:xa.s11..att-_::10.0"]
)
def test_identifiers_go_both_ways(text):
    assert str(LIDVID.parse(text)) == text


@pytest.mark.parametrize(
    "text",
    [
        *("urn:nasa:pds::1.0", "urn:nasa:pds:A::1.0", "urn:nasa:pds:a b::1.0", "urn:nasa:pds:a:b:c:d::1.0"),
        *("urn:nasa:pds:a", "urn:nasa:pds:a::1", "urn:nasa:pds:a::01.0", "urn:nasa:pds:a\n::1.0"),
        "urn:nasa:pds:" + "a" * 240 + "::1.0",
    ],
)
def test_malformed_identifiers_are_refused(text):
    with pytest.raises(Pds4Error, match=r"LID|VID"):
        LIDVID.parse(text)


def test_versions_sort_by_number_and_lids_know_their_parents():
    assert VID.parse("1.9") < VID.parse("1.10") < VID.parse("1.10").next_major() == VID(2, 0)
    bundle = LID("urn:nasa:pds:a")
    assert (bundle.child("b").parent, bundle.parent) == (bundle, None)


def test_a_label_stands_on_its_own_and_its_text_stays_text(tmp_path):
    (tmp_path / "a.mseed").write_bytes(b"abc")
    product = labels.ProductNative(
        identification=labels.Identification(LIDVID.parse("urn:nasa:pds:a:b:c::1.0"), "<Mond> & M\u00e5ne", "1I00"),
        references=[labels.Reference(LID("urn:nasa:pds:a:document:d"), "native_to_archival")],
        file=labels.File.from_path(tmp_path / "a.mseed"),
    )
    (tmp_path / "a.xml").write_bytes(data := product.to_bytes())
    label = Label(tmp_path / "a.xml")
    assert data.isascii() and data.count(b"\n") == data.count(b"\r\n")
    assert [
        label.text(f".//{name}") for name in ("title", "information_model_version", "file_size", "md5_checksum")
    ] == [
        "<Mond> & M\u00e5ne",
        "1.18.0.0",
        "3",
        "900150983cd24fb0d6963f7d28e17f72",
    ]
