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
    assert all(word in str(result.findings[0]) for word in words), result.findings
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
    ],
)
def test_other_faults_of_a_supplied_label_need_no_schemas(supplied, old, new, word):
    edit(supplied, old, new)
    assert_refused(build(), word)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (":document:description<", ":document:absent<", "document:absent has no label here"),
        (">1.26.0.0<", ">1.18.0.0<", "more:events::1.0 has 1.18.0.0"),
    ],
)
def test_a_release_with_a_warning_is_made_but_is_no_success(run, supplied, old, new, words):
    edit(supplied, old, new)
    ran = run("pds4kit", "build", "--profile", "own.toml", "-o", "bundle", status=1)
    assert words in ran.err
    assert "is at version 2.0" in ran.out and "pds4kit undo bundle" in ran.out


def test_a_reference_to_a_superseded_version_is_no_fault(supplied):
    assert build().version == "2.0"
    first = "urn:nasa:pds:example_lander_seis:more:events::1.0"
    for version in ("2.0", "3.0"):
        label_table("given/events.csv", supplied, "own.toml", title="Events", overwrite=True)
        edit(supplied, "<version_id>1.0<", f"<version_id>{version}<")
        edit(supplied, "lid_reference>urn:nasa:pds:example_lander_seis:document:description</lid_reference", "OLD")
        edit(supplied, "OLD", f"lidvid_reference>{first}</lidvid_reference")
        result = build()
        assert result.changed and not result.findings


@pytest.mark.parametrize(
    ("like", "old", "new", "code"),
    [
        ("template", "data in miniSEED format", "data from 1999-001 in miniSEED format", "seismic.label_time"),
        ("template", "data in miniSEED format", "data in GeoCSV format", "seismic.label_kind"),
        ("insight", 'sample_count = "{sample_count}"', 'sample_count = "5"', "seismic.label_count"),
        ("insight", 'sol_zero = "2018-11-26', 'sol_zero = "2018-11-20', "seismic.label_sol"),
    ],
)
def test_what_a_profile_says_of_the_samples_is_held_against_them(inputs, like, old, new, code):
    edit(write_profile(like), old, new)
    result = build(inputs("day.mseed", trace()).parent)
    assert {finding.code for finding in result.findings} == {code}
    assert result.is_release == (result.findings[0].severity == "warning")


@pytest.mark.parametrize(
    ("first", "second", "code"),
    [
        ("notes/a.txt", "Notes/b.txt", "directory.name_conflicts_in_case"),
        ("Notes/a.txt", "notes/b.txt", "directory.name_conflicts_in_case"),
        ("a.txt", "events.a.csv", "seismic."),
    ],
)
def test_files_without_labels_are_validated_too(supplied, first, second, code):
    for name in (first, second):
        Path("given", name).parent.mkdir(exist_ok=True)
        Path("given", name).write_text("name,size\nS1,3\n")
        result = build()
    assert_refused(result, code)


def test_a_supplied_file_that_has_moved_is_named(supplied):
    Path("given/notes.txt").write_text("one")
    assert build().is_release
    Path("given/notes.txt").rename("given/NOTES.txt")
    (problem,) = build().problems
    assert "more:notes is released" in problem and not Path("bundle/.unfinished").exists()


def test_a_fault_that_is_carried_on_is_told_and_stops_nothing(supplied, cached_schemas):
    reference_list = (
        "<Reference_List><Internal_Reference><lidvid_reference>urn:nasa:pds:other:document:guide::1.0"
        "</lidvid_reference><reference_type>bundle_to_paper</reference_type></Internal_Reference></Reference_List>"
    )
    edit(next(Path("bundle").glob("bundle*.xml")), "<Bundle>", f"{reference_list}<Bundle>")
    with pytest.warns(SeedWarning) as caught:
        result = pds4kit.build_bundle([], "bundle", "own.toml")
    assert result.is_release and not result.findings
    assert sum("is carried on from its last version" in str(warning.message) for warning in caught) == 2


def test_a_released_label_may_be_a_symbolic_link(supplied):
    label = next(Path("bundle").rglob("dataless*.xml"))
    label.rename("moved.xml")
    label.symlink_to(os.path.relpath("moved.xml", label.parent))
    result = build()
    assert result.is_release and not result.findings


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
    result = build(inputs("day.mseed", trace()).parent, jobs=2)
    assert result.is_release and not result.findings and not findings()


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
    Path("broken").mkdir()
    Path("broken/PDS4_PDS_1B00.sch").write_text("<schema")
    assert "[schema.unusable]" in run(*arguments, "broken", status=1).err


def test_metadata_that_a_changed_profile_cannot_find_leave_the_bundle_valid(supplied, inputs):
    edit(Path("own.toml"), '{station}"\non_change = "version"', '{station}"\non_change = "revision"')
    result = build(inputs("next.mseed", trace("2019-02-12")))
    assert "if the profile's [metadata] has changed" in result.problems[0]
    assert not findings()
