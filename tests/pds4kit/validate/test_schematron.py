"""Our Schematron against Saxon's, on sound labels and on labels broken in one element each."""

import importlib.util
import re
from collections import Counter
from copy import deepcopy
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from lxml import etree

from pds4kit.labels.reading import Label
from pds4kit.validate.schemas import file_name_of, schematron_urls
from pds4kit.validate.schematron import Schematron
from tests.support import peer, reference


@cache
def checker():
    for name in ("obspy", "pymseed", "pds4_tools", "saxonche", "elementpath"):
        peer(name)
    spec = importlib.util.spec_from_file_location("check_bundle", reference("../tools/check_bundle.py"))
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    # The checker takes a pattern's variables at each rule's element. ISO Schematron takes them at the document's root.
    module.scratch = TemporaryDirectory()
    module.SCHEMAS = Path(module.scratch.name)
    for path in reference("pds4-schemas").glob("*.sch"):
        for let in (tree := etree.parse(path)).iterfind("{*}pattern/{*}let"):
            let.set("value", f"/({let.get('value')})")
        etree.strip_elements(tree, "{*}title", with_tail=False)  # it would print these within the messages
        tree.write(module.SCHEMAS / path.name)
    return module


@cache
def rules(name):
    """Without the values that messages quote, which the checker leaves out."""
    schematron = Schematron(str(reference(f"pds4-schemas/{name}")))
    for rule in schematron._rules:
        etree.strip_elements(rule.element, "{*}value-of", with_tail=False)
    return schematron


def verdicts(path):
    label, ours, saxons = Label(path), Counter(), Counter()
    for name in map(file_name_of, schematron_urls(label)):
        saxons.update((checker().schematron(name).transform_to_string(source_file=str(path)) or "").splitlines())
        ours.update(message for _, message, is_warning in rules(name).failures(label.root) if not is_warning)
    return ours, saxons


def test_sound_labels_have_no_finding_from_either(apollo_bundle, insight_bundle):
    for path in [*apollo_bundle.rglob("*.xml"), *insight_bundle.rglob("*.xml")]:
        assert verdicts(path) == ({}, {})


def test_broken_labels_have_the_same_findings_from_both(apollo_bundle, insight_bundle, tmp_path):
    names = ["xb.elyh0.08*.5.xml", "xb.elyh0.08*.a.xml", "stationxml*.xml", "collection_data_seed.xml", "bundle*.xml"]
    paths = [next(insight_bundle.rglob(name)) for name in names] + [next(apollo_bundle.rglob("xa.s12*.a.xml"))]
    caught = 0
    for path in paths:
        tree = etree.parse(path)
        for place, element in enumerate(tree.iter("{*}*")):
            if len(element) or not re.search(
                r"type|identifier|reference|_name|sol_|_id$|class|delimiter|version", element.tag
            ):
                continue
            target = list((broken := deepcopy(tree)).iter("{*}*"))[place]
            if place % 4:
                target.text = "Wrong"
            else:
                target.getparent().remove(target)
            broken.write(tmp_path / "broken.xml")
            ours, saxons = verdicts(tmp_path / "broken.xml")
            assert ours == saxons, (path.name, element.tag)
            caught += bool(saxons)
    assert caught >= 80
