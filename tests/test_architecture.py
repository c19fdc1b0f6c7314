"""The rules of docs/architecture.md: which module may import which, and how."""

import ast
import sys
from dataclasses import dataclass
from graphlib import TopologicalSorter
from importlib import import_module
from importlib.util import resolve_name

import pytest

from tests.support import PROJECT

# What each folder holds, lowest first. An entry imports only itself and those before it. Entries that share a string
# are of one rank, and do not import each other.
LAYERS = {
    "": ["seedkit", "pds4kit"],
    "seedkit": [
        "base",
        "codecs",
        "model",
        "inventory",
        "formats",
        "dsp",
        "missions",
        "operations",
        "beams",
        "views",
        "testing",
        "console",
        "cli",
        "__init__ __main__ structures obspy_adapter",
    ],
    "seedkit.formats": [
        "spooling",
        "__init__ binary_layout scratch foreign",
        "mseed",
        "dataless stationxml",
        "geocsv resp sac",
        "ascii_series",
        "data_records detection",
    ],
    "pds4kit": [
        "_seedkit",
        "base",
        "labels",
        "profiles",
        "bundle",
        "validate",
        "builder",
        "report delivery demo",
        "cli",
        "__init__ __main__",
    ],
}
# The one exception to every rule here: a trace draws itself in Jupyter through `_repr_svg_`, and drawing is a view's
# job.
TRACE_DRAWS_ITSELF = ("seedkit.model.trace", "seedkit.views.plots")
OPTIONAL_PACKAGES = {"elementpath": "pds4kit.validate.schematron", "hypothesis": "seedkit.testing.strategies"}

TREES = {
    ".".join(path.relative_to(PROJECT).with_suffix("").parts): ast.parse(path.read_text())
    for package in ("seedkit", "pds4kit")
    for path in sorted((PROJECT / package).rglob("*.py"))
}


@dataclass
class Import:
    importer: str
    module: str  # a folder's own module is FOLDER.__init__
    bound_name: str
    is_relative: bool

    @property
    def is_ours(self):
        return self.module in TREES


def package_of(module):
    return module.rpartition(".")[0]


def imports_in(importer, tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield Import(importer, module_named(alias.name), alias.asname or alias.name, False)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package_of(importer))
            for alias in node.names:
                module = module_named(f"{source}.{alias.name}")
                if module not in TREES:
                    module = module_named(source)
                yield Import(importer, module, alias.asname or alias.name, node.level > 0)


def module_named(name):
    return f"{name}.__init__" if f"{name}.__init__" in TREES else name


IMPORTS = [one for name, tree in TREES.items() for one in imports_in(name, tree)]
OUR_IMPORTS = [one for one in IMPORTS if one.is_ours and (one.importer, one.module) != TRACE_DRAWS_ITSELF]


def entry_in(folder, module):
    """The file or folder directly in `folder` that holds the module, if one does."""
    prefix = f"{folder}." if folder else ""
    return module.removeprefix(prefix).partition(".")[0] if module.startswith(prefix) else None


@pytest.mark.parametrize("folder", LAYERS)
def test_a_folder_imports_only_the_layers_below_it(folder):
    rank = {entry: number for number, entries in enumerate(LAYERS[folder]) for entry in entries.split()}
    assert set(rank) == {entry_in(folder, module) for module in TREES} - {None}
    upward = []
    for one in OUR_IMPORTS:
        importer, imported = entry_in(folder, one.importer), entry_in(folder, one.module)
        if importer and imported and importer != imported and rank[imported] >= rank[importer]:
            upward.append((one.importer, one.module))
    assert upward == []


def test_no_modules_import_each_other_in_a_circle():
    graph = TopologicalSorter()
    for one in OUR_IMPORTS:
        graph.add(one.importer, one.module)
    assert list(graph.static_order())  # raises CycleError, which names the circle


def test_no_function_imports():
    inner = {
        (one.importer, one.module)
        for name, tree in TREES.items()
        for function in ast.walk(tree)
        if isinstance(function, ast.FunctionDef)
        for one in imports_in(name, function)
    }
    assert inner == {TRACE_DRAWS_ITSELF}


def test_imports_are_relative_but_where_pds4kit_finds_seedkit():
    assert {one.importer for one in OUR_IMPORTS if not one.is_relative} == {"pds4kit._seedkit"}


def test_nothing_else_is_imported_but_the_standard_library():
    for one in IMPORTS:
        package = one.module.partition(".")[0]
        assert package != "ctypes"
        assert one.is_ours or package in sys.stdlib_module_names or one.importer.startswith(OPTIONAL_PACKAGES[package])


def lazy_branches(tree):
    return [
        node
        for node in tree.body
        if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING" and node.orelse
    ]


@pytest.mark.parametrize("name", [name for name, tree in TREES.items() if lazy_branches(tree)])
def test_a_lazy_import_gives_what_type_checkers_are_told(name):
    """Otherwise the tests above, which read the first branch, would check imports that never happen."""
    module = import_module(name.removesuffix(".__init__"))
    for branch in lazy_branches(TREES[name]):
        statements = [node for node in branch.body if isinstance(node, ast.Import | ast.ImportFrom)]
        told = {"__package__": package_of(name), "__name__": module.__name__}
        exec(compile(ast.Module(statements, []), name, "exec"), told)
        for assignment in ast.walk(ast.Module(branch.orelse, [])):
            if isinstance(assignment, ast.Assign) and ast.unparse(assignment.value).startswith("lazy.module("):
                (target,) = assignment.targets
                wanted = resolve_name(assignment.value.args[0].value, package_of(name))
                assert told[target.id].__name__ in (wanted, wanted.partition(".")[0])
        offered = [offer for names in getattr(module, "_HOMES", {}).values() for offer in names]
        for offer in offered:
            assert getattr(module, offer) is told[offer]
        if offered:
            assert {key for key in told if not key.startswith("__")} - set(offered) <= {"lazy"}


def test_every_module_opens_with_what_it_is():
    assert [name for name, tree in TREES.items() if not ast.get_docstring(tree)] == []
