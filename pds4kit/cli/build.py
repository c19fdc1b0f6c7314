"""Make a PDS4 bundle from miniSEED and station metadata, or add a release to one.

Inputs may be multiplexed, out of order or many days long. A bad input is named and left out, the rest is built, and
the exit status is 1. Nothing released is ever replaced. If a build is stopped, the same command finishes it. A release
is validated before it is made, as far as the schemas are at hand, and an error stops it. If it finds only warnings,
the release is made, but the exit status is 1.

  pds4kit build mseed/ dataless.xa.0.seed --profile apollo -o bundle
  pds4kit build quake.mseed stations.xml --profile insight --event S0173a -o bundle
  pds4kit build --profile own.toml -o bundle --renew --note 'Gain of BHZ corrected'
"""

import argparse
import shlex
from collections.abc import Iterator
from dataclasses import asdict

from .._seedkit import (
    DONE,
    PROBLEMS,
    Finding,
    FindingCap,
    add_json,
    print_json,
    print_lines,
    progress_on_terminal,
    tell,
)
from ..builder.results import BuildResult
from ..builder.steps import build_bundle
from .like_warnings import counting_like_warnings
from .options import add_schemas, add_workers

_MOST_PATHS_SHOWN = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `pds4kit build`."""
    parser.add_argument("inputs", nargs="*", metavar="INPUT", help="miniSEED, dataless SEED, StationXML, or folders")
    parser.add_argument("--profile", required=True, metavar="NAME", help="apollo, insight, or a file from pds4kit init")
    parser.add_argument("-o", "--out", required=True, metavar="DIR", help="the bundle's folder: new, or to add to")
    parser.add_argument("--event", metavar="ID", help="make one event product for each channel, not day files")
    parser.add_argument("--revision", type=int, metavar="N", help="for products whose input has none in its name")
    parser.add_argument("--release", metavar="R", help="its number in the labels; by default the bundle's version")
    parser.add_argument("--phase", metavar="NAME", help="the mission phase in the labels; by default the profile's")
    parser.add_argument(
        "--document", action="append", default=[], metavar="FILE", help="describes the bundle; may be repeated"
    )
    parser.add_argument(
        "--exclude", action="append", default=[], metavar="PATTERN", help="channels to leave out; may be repeated"
    )
    parser.add_argument("--note", metavar="TEXT", help="what the labels' modification histories say of this release")
    parser.add_argument("--renew", action="store_true", help="make stale products anew from the bundle's own files")
    parser.add_argument("--replace", action="store_true", help="the inputs are the whole truth for their channel-days")
    parser.add_argument("--dry-run", action="store_true", help="print what would be done, and write nothing")
    add_schemas(parser)
    add_workers(parser)
    add_json(parser)


def run(options: argparse.Namespace) -> int:
    """Build the bundle, and print what changed in it. Return PROBLEMS if an input was left out, or on a finding."""
    with counting_like_warnings() as warnings:
        result = _build(options)
    _tell_findings(result.findings)
    for problem in result.problems:
        tell("error", problem)
    if options.json:
        print_json(asdict(result) | {"warnings": warnings})
    elif result.version:  # without one, there is no bundle to speak of
        if options.dry_run:
            _print_plan(result)
        print_lines(_closing_lines(result, options))
    return PROBLEMS if result.problems or result.findings else DONE


def _build(options: argparse.Namespace) -> BuildResult:
    return build_bundle(
        options.inputs,
        options.out,
        options.profile,
        event=options.event,
        revision=options.revision,
        release=options.release,
        phase=options.phase,
        documents=options.document,
        exclude=options.exclude,
        note=options.note,
        renew=options.renew,
        replace=options.replace,
        dry_run=options.dry_run,
        schemas=options.schemas,
        jobs=options.jobs,
        scheduler=options.scheduler,
        progress=progress_on_terminal(),
    )


def _tell_findings(findings: list[Finding]) -> None:
    """Tell of the first few findings of each kind, and count the rest. A fault of the profile is in every label."""
    cap = FindingCap(_MOST_PATHS_SHOWN)
    listed = [finding for finding in findings if cap.admits(finding.severity, finding.code, None)]
    for finding in listed + cap.summaries():
        tell(finding.severity, str(finding).removeprefix(f"{finding.severity}: "))


def _print_plan(result: BuildResult) -> None:
    """Print each product's path, after what a real build would do with it."""
    renewed = set(result.renewed)
    stale = set(result.stale)
    paths_by_state = {
        "new": result.new,
        "changed": [path for path in result.changed if path not in renewed],
        "renewed": result.renewed,
        "unchanged": [path for path in result.unchanged if path not in stale],
        "stale": result.stale,
    }
    for state, paths in paths_by_state.items():
        print_lines(f"{state:<10}{path}" for path in paths)


def _closing_lines(result: BuildResult, options: argparse.Namespace) -> Iterator[str]:
    """Yield what was added, renewed and refused, what is stale, and what to do next."""
    yield summary_line(result, options.out, options.dry_run)
    if result.is_release and not result.new and not result.changed:
        yield "no product is touched: the release is for the labels of the bundle and its collections"
    if result.renewed:
        yield f"renewed: {len(result.renewed)} of the changed, to follow the profile and the metadata"
    if result.problems:
        yield f"refused: what the errors above name ({len(result.problems)} in all)"
    if result.findings and result.is_release:
        yield f"findings: {len(result.findings)} in the new files, on which validate --strict will fail"
    if result.stale:
        yield f"stale: {len(result.stale)} behind the profile or the metadata, which --renew mends"
        if not options.dry_run:  # whose plan has listed them
            yield from _first_few(result.stale)
    yield f"next: {_next_step(result, options)}"


def _first_few(paths: list[str]) -> Iterator[str]:
    for path in paths[:_MOST_PATHS_SHOWN]:
        yield f"  {path}"
    if len(paths) > _MOST_PATHS_SHOWN:
        yield f"  and {len(paths) - _MOST_PATHS_SHOWN} more, which --dry-run lists"


def _next_step(result: BuildResult, options: argparse.Namespace) -> str:
    """Return the most pressing thing to do, as a command that can be pasted where there is one."""
    if options.dry_run and result.is_release:
        return "run the same command without --dry-run"
    if result.findings and result.is_release:
        return f"unless the warnings are acceptable, {shlex.join(['pds4kit', 'undo', options.out])}"
    if result.stale and not options.renew:
        return shlex.join(["pds4kit", "build", "--profile", options.profile, "-o", options.out, "--renew"])
    if result.problems and not result.is_release:
        return "mend what was refused, and run the same command again"
    return shlex.join(["pds4kit", "validate", options.out])


def summary_line(result: BuildResult, folder: str, dry_run: bool = False) -> str:
    """Return the line that sums up a build. *Twins* are a SEED file and the text file that holds the same data."""
    verb = "would be" if dry_run else "is"
    counts = f"{len(result.new)} new, {len(result.changed)} changed, {len(result.unchanged)} unchanged"
    return f"{folder} {verb} at version {result.version}: {counts} (twins count as one)"
