"""The test cases of NASA's validator, with its verdicts."""

import csv
import json
import re

import pytest

from tests.support import REFERENCE, reference

CASES = REFERENCE / "validate-cases/CASES.tsv"
ROWS = list(csv.reader(CASES.read_text().splitlines(), delimiter="\t"))[1:] if CASES.exists() else [["CASES.tsv"] * 4]
FLAGS = {"--skip-content-validation": "--no-content", "--skip-strict-collection-membership": "--allow-missing-members"}


@pytest.mark.parametrize(("target", "model", "verdict", "options"), ROWS, ids=[row[0] for row in ROWS])
def test_the_verdict_and_its_cause_agree(run, target, model, verdict, options):
    flags = [ours for theirs, ours in FLAGS.items() if theirs in options] + ["--label-only"] * (
        "pds4.bundle" not in options
    )
    path, status = reference(f"validate-cases/{target}"), int(verdict.startswith("fail"))
    report = json.loads(run("pds4kit", "validate", path, *flags, "--json", "--schemas", ".", status=status).out)
    found = {f"{finding['severity']}.{finding['code']}" for finding in report["findings"]}
    wanted = set(re.findall(r"(?:error|warning)\.\S+", verdict))
    assert {code for code in found if code.startswith("error")} == {code for code in wanted if code.startswith("error")}
    assert wanted <= found
    assert any(what.startswith("XSD") for what in report["not_checked"])
