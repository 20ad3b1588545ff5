"""Imports run one way, the lower parts need only numpy and scipy, and private means private."""

import ast
import sys
from collections import Counter

import pytest
from support import ROOT

# From the lowest part up.
ORDER = ["_version", "compiled", "words", "model", "consolidation", "methods", "cells", "inputs"]
ORDER += [
    "answers",
    "udfs",
    "xlsx",
    "sheets",
    "templates",
    "reports",
    "examples",
    "lite",
    "addin",
    "cli",
]
NO_SOIL = {"arrays", "errors", "fields", "findings", "limits"}  # modules of the model
ROOMS = ["numerics", "settlement", "strength", "checks", "design", "monitoring", "lab", "creep"]
SOURCE = ROOT / "xlcreep"


def trees(part):
    paths = [*(SOURCE / part).rglob("*.py"), *SOURCE.glob(f"{part}.py")]
    assert paths
    return [ast.parse(path.read_text("utf-8")) for path in paths]


def imports(nodes):
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_every_part_has_its_place():
    parts = {
        path.stem for path in [*SOURCE.glob("*.py"), *SOURCE.glob("*/")] if "__" not in path.name
    }
    assert parts - {"py"} == set(ORDER)


@pytest.mark.parametrize("part", ORDER)
def test_imports_run_one_way(part):
    ours = [
        name for tree in trees(part) for name in imports(ast.walk(tree)) if name[0] == "xlcreep"
    ]
    allowed = ORDER[: ORDER.index(part) + 1]
    if part in ("cells", "sheets"):  # they know no soil
        soil = {name[2] for name in ours if name[1] == "model"} - NO_SOIL
        assert not soil and not {name[1] for name in ours} & {"consolidation", "methods", "inputs"}
    if part in ("reports", "templates", "sheets"):  # they read answers, not formulas
        allowed.remove("udfs")
    assert {name[1] for name in ours} <= set(allowed)


def test_the_methods_keep_to_their_rooms():
    found = {path.stem for path in (SOURCE / "methods").iterdir() if "__" not in path.name}
    assert found == set(ROOMS)
    for i, room in enumerate(ROOMS):
        names = [name for tree in trees(f"methods/{room}") for name in imports(ast.walk(tree))]
        used = {name[2] for name in names if name[:2] == ["xlcreep", "methods"]}
        assert used <= set(ROOMS[: i + 1]), room


@pytest.mark.parametrize("part", ORDER[: ORDER.index("udfs") + 1])
def test_formulas_load_with_numpy_and_scipy_alone(part):
    packages = {name[0] for tree in trees(part) for name in imports(tree.body)}
    assert packages - sys.stdlib_module_names <= {"xlcreep", "numpy", "scipy"}


@pytest.mark.parametrize("part", ORDER)
def test_no_module_uses_anothers_private_names(part):
    for tree in trees(part):
        nodes = list(ast.walk(tree))
        own = {"_replace", "_asdict", "_make"} | {
            node.name for node in nodes if isinstance(node, ast.FunctionDef)
        }
        own |= {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
        attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
        own |= {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
        used = {node.attr for node in attributes} | {name[-1] for name in imports(nodes)}
        used |= {node.arg for node in nodes if isinstance(node, ast.keyword) and node.arg}
        assert {x for x in used - own if x.startswith("_") and not x.endswith("__")} == set()


def test_no_two_classes_share_a_name():
    classes = (node for part in ORDER for tree in trees(part) for node in tree.body)
    names = Counter(node.name for node in classes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1 and name[0] != "_"] == []
