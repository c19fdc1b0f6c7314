"""From a command line to an exit status, for both `seedkit` and `pds4kit`.

A subcommand is a module with three things:

    its docstring           the text of its --help
    add_arguments(parser)   declares its flags
    run(options)            does the job, and returns DONE or PROBLEMS

Only the subcommand that was asked for is imported, so that a small job starts quickly. It need not catch the errors of
bad input: `run_program` turns each into one line, and never a traceback.

Results go to standard output, and messages to standard error. Both may quote a file, so both pass through `printable`,
which keeps a file's text from steering the terminal.
"""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..base import lazy
from ..base.errors import SeedError, SeedWarning, describe_error, printable
from ..base.version import VERSION
from .folders import expand_folders
from .wildcards import expand_inputs

if TYPE_CHECKING:
    import json
else:
    json = lazy.module("json")

# Exit statuses. The last two are those that a shell gives when a signal ends a program: 128 plus the signal's number.
DONE = 0
PROBLEMS = 1  # the input is bad, or a check found errors
WRONG_USAGE = 2
INTERRUPTED = 130  # SIGINT: Ctrl-C
PIPE_CLOSED = 141  # SIGPIPE: the reader has gone, as `head` does


class UsageError(Exception):
    """Arguments that are each well formed, but make no sense together."""


def tell(kind: str, message: object) -> None:
    """Print a message or an exception on standard error, after its `kind`: "error", "warning" or "note"."""
    if isinstance(message, Exception):
        print(f"{kind}: {describe_error(message)}", file=sys.stderr)
    else:
        print(f"{kind}: {printable(message)}", file=sys.stderr)


def print_lines(lines: Iterable[str]) -> None:
    """Print results on standard output, with any control character in them made harmless."""
    for line in lines:
        print(printable(line))


def json_lines(report: object) -> list[str]:
    """Return the lines of `report` as indented JSON, with null for a number that is not finite.

    >>> json_lines({"gain": float("nan")})
    ['{', '  "gain": null', '}']
    """
    # Python would write NaN and Infinity, which are not JSON. Reading its text back finds them at any depth.
    finite_report = json.loads(json.dumps(report), parse_constant=lambda _: None)
    return json.dumps(finite_report, indent=2).split("\n")


def print_json(report: object) -> None:
    """Print `report` on standard output, as `json_lines` writes it."""
    print("\n".join(json_lines(report)))


def json_list_lines(entries: Iterable[object]) -> Iterator[str]:
    """Yield what `json_lines` returns for a list, without holding all of its entries.

    >>> list(json_list_lines([{"record": 1}, 2])) == json_lines([{"record": 1}, 2])
    True
    """
    last_line = None  # of the entry before, which gets a comma only if another follows
    for entry in entries:
        yield "[" if last_line is None else f"{last_line},"
        *lines, last_line = (f"  {line}" for line in json_lines(entry))
        yield from lines
    yield from ["[]"] if last_line is None else [last_line, "]"]


def make_parser(
    package: str, program: str, about: str, commands: Mapping[str, str], wanted: Iterable[str]
) -> argparse.ArgumentParser:
    """Return the parser of the command `program`, whose --help opens with `about`.

    `commands` gives a summary for the name of each subcommand, which is a module of `package`. All are listed, but only
    the `wanted` ones are imported and given their arguments.
    """
    # An abbreviated flag would stop working as soon as another began with the same letters.
    parser = argparse.ArgumentParser(prog=program, description=about, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"{program} {VERSION}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in commands.items():
        subparser = subparsers.add_parser(
            name, help=summary, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False
        )
        if name in wanted:
            _attach(lazy.load(f".{name}", package), subparser)
    return parser


def _attach(subcommand: Any, parser: argparse.ArgumentParser) -> None:
    """Give `parser` the help, the flags and the `run` of a subcommand's module."""
    subcommand.add_arguments(parser)
    parser.description = subcommand.__doc__
    parser.set_defaults(run=subcommand.run, parser=parser)


def run_program(
    package: str,
    program: str,
    about: str,
    commands: Mapping[str, str],
    arguments: Sequence[str] | None,
    errors: tuple[type[Exception], ...] = (),
) -> int:
    """Run the subcommand that `arguments` name, or that the command line does if they are None. Return the exit status.

    The first four parameters are those of `make_parser`. `errors` are the exceptions that mean bad input, besides
    SeedError and OSError. Any other is a fault in the program, and keeps its traceback.
    """
    if arguments is None:
        arguments = sys.argv[1:]
    arguments = list(arguments)
    input_errors: tuple[type[Exception], ...] = (SeedError, OSError, *errors)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a file may hold letters that the terminal's encoding lacks
    try:
        parser = make_parser(package, program, about, commands, wanted=arguments[:1])
        status = _run_subcommand(parser.parse_args(arguments))
        sys.stdout.flush()  # so that a closed pipe is met here, where it is caught
        return status
    except SystemExit as stop:  # argparse exits after --help, --version and wrong usage
        return WRONG_USAGE if stop.code else DONE
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python fails again as it flushes at exit
        return PIPE_CLOSED
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return INTERRUPTED
    except MemoryError:
        tell("error", "out of memory")
        return PROBLEMS
    except input_errors as error:
        tell("error", error)
        return PROBLEMS


def _run_subcommand(options: argparse.Namespace) -> int:
    """Return the subcommand's status. Every warning is shown, as one line, and a UsageError as argparse's own are."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", SeedWarning)
        warnings.showwarning = _show_warning
        expand_inputs(options)
        try:
            for note in expand_folders(options):
                tell("note", note)
            status: int = options.run(options)
        except UsageError as error:
            options.parser.error(str(error))
    return status


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    tell("warning", str(message))
