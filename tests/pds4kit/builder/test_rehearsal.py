"""What the archivist brings to a release, and the builder cannot vouch for: it is validated before it is published."""

import os
import warnings
from pathlib import Path

import pytest

import pds4kit
from pds4kit.builder.documents.table_labels import label_table
from pds4kit.profiles import dictionaries
from pds4kit.profiles.loading import load_profile
from seedkit import SeedWarning
from seedkit.base.resources import packaged_bytes
from tests.support import contents, quiet, reference, trace

FURTHER = '[collections.more]\ntitle = "T"\ndescription = "D"\ndirectory = "more"\nsource = "given"\n'


@pytest.fixture(autouse=True)
def in_a_folder_without_schemas(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PDS4KIT_SCHEMAS", "none")


@pytest.fixture
def cached_schemas(in_a_folder_without_schemas, monkeypatch):
    monkeypatch.setenv("PDS4KIT_SCHEMAS", str(reference("pds4-schemas")))


@pytest.fixture
def supplied(inputs):
    """A bundle of one release, and a table with a valid label of its own that waits for the next."""
    write_profile("template", FURTHER)
    Path("given").mkdir()
    assert not build(inputs("day.mseed", trace()).parent).problems
    Path("given/events.csv").write_bytes(b"name,size\r\nS1,3\r\nS2,4\r\n")
    label_table("given/events.csv", "given/events.xml", "own.toml", title="Events")
    return Path("given/events.xml")


def write_profile(like, more=""):
    Path("own.toml").write_text(packaged_bytes("pds4kit.profiles", f"{like}.toml").decode() + more)
    return Path("own.toml")


def edit(path, old, new):
    assert old.encode() in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))


def build(inputs=(), **options):
    with quiet():
        return pds4kit.build_bundle(inputs, "bundle", "own.toml", **options)


def findings():
    result = pds4kit.validate_bundle("bundle", schemas=reference("pds4-schemas"))
    assert not result.lacks_schemas
    return result.findings


def assert_refused(result, *words):
    assert not (result.is_release or result.new or result.changed)
    assert all(word in result.problems[0] for word in words), result.problems
    assert result.problems[-1].startswith("nothing is released, since it would not be valid")


def test_a_valid_supplied_label_is_released(supplied, cached_schemas):
    with warnings.catch_warnings(action="error"):
        result = pds4kit.build_bundle([], "bundle", "own.toml")
    assert (result.version, result.new, result.problems) == ("2.0", ["more/events.xml"], [])
    assert Path("bundle/more/events.xml").read_bytes() == supplied.read_bytes()
    assert not findings()


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("<title>Events</title>", "", "label.schema"),
        (">Comma<", ">Colon<", "label.schematron"),
    ],
)
def test_a_supplied_label_that_breaks_its_schemas_stops_the_release(supplied, cached_schemas, old, new, code):
    before = contents(Path("bundle"))
    edit(supplied, old, new)
    result = build()
    assert_refused(result, f"{supplied}: line ", f"[{code}]")
    assert result.version == "1.0"
    assert contents(Path("bundle")) == before
    assert not Path("bundle/.unfinished").exists()


@pytest.mark.parametrize(
    ("old", "new", "word"),
    [
        ("<records>2<", "<records>3<", "records"),
        ("ASCII_String", "ASCII_Real", "S1"),
        (":document:description<", ":document:absent<", "has no label here"),
        (">1.26.0.0<", ">1.18.0.0<", "the labels use the models"),
    ],
)
def test_other_faults_of_a_supplied_label_need_no_schemas(supplied, old, new, word):
    edit(supplied, old, new)
    assert_refused(build(), word)


def test_missing_schemas_are_told(supplied):
    with pytest.warns(SeedWarning, match="may be invalid.*PDS4_PDS_1Q00"):
        assert pds4kit.build_bundle([], "bundle", "own.toml").is_release


def test_a_fault_of_an_earlier_release_stops_no_later_one(supplied, cached_schemas):
    edit(next(Path("bundle").rglob("*.a.xml")), "<version_id>", "<oddity/><version_id>")
    assert build().version == "2.0"


def test_a_file_system_without_links_will_do(supplied, monkeypatch):
    def refuse(*_):
        raise OSError("links are not supported")

    monkeypatch.setattr(os, "link", refuse)
    edit(supplied, "<records>2<", "<records>3<")
    assert_refused(build(), "records")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("channel_name =", "channel_code ="),
        ('seis_data_type = "{data_type}"', 'seis_data_type = "seismic"'),
        ('"urn:nasa:pds:insight_seis', '"urn:nasa:pds:other_seis'),
        ('"7[IJ].*" = "TEST"', '"7[IJ].*" = "REHEARSAL"'),
    ],
)
def test_a_profile_that_breaks_its_dictionary_releases_nothing(inputs, cached_schemas, old, new):
    edit(write_profile("insight"), old, new)
    edit(Path("own.toml"), "|TEST", "|TEST|REHEARSAL")
    result = build(inputs("day.mseed", trace()).parent)
    assert_refused(result, "[label.schema")
    assert not contents(Path("bundle"))


def test_a_profile_may_use_its_dictionary_in_another_valid_way(inputs, cached_schemas):
    edit(write_profile("insight"), 'signal_name = "{signal}"\n', "")
    assert not build(inputs("day.mseed", trace()).parent, jobs=2).problems
    assert not findings()


def test_other_words_in_a_copy_of_a_built_in_profile_raise_no_doubt():
    edit(write_profile("insight"), "[bundle]\n", '[bundle]\nkeywords = ["Mars"]\n')
    assert dictionaries.is_known_to_suit_its_dictionary(load_profile("own.toml"))


def test_widening_a_profile_does_not_widen_its_dictionary(inputs):
    edit(write_profile("insight"), 'revision = "[0-9]{1,2}"', 'revision = "[0-9]+"')
    with pytest.raises(pds4kit.Pds4Error, match="the mission's dictionary allows only"):
        build(inputs("day.mseed", trace()).parent, revision=100)


@pytest.mark.parametrize("option", [{"revision": 100}, {"release": "123456"}, {"phase": "LANDING"}])
def test_the_schemas_agree_with_the_known_limits(inputs, monkeypatch, option):
    monkeypatch.setattr("pds4kit.bundle.names.check_allowed", lambda *_: None)
    monkeypatch.setattr("pds4kit.builder.steps.check_allowed", lambda *_: None)
    monkeypatch.setattr("pds4kit.builder.waveforms.waveform_products.check_allowed", lambda *_: None)
    write_profile("insight")
    result = build(inputs("day.mseed", trace()).parent, schemas=reference("pds4-schemas"), **option)
    assert_refused(result, "[label.schema")


def test_the_command_takes_schemas(run, inputs):
    folder = inputs("day.mseed", trace()).parent
    arguments = ["pds4kit", "build", folder, "--profile", "insight", "-o", "bundle", "--schemas"]
    assert "is not a folder of schemas" in run(*arguments, "absent", status=1).err
    Path("empty").mkdir()
    assert "may be invalid" in run(*arguments, "empty").err
