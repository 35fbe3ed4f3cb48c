"""No module imports itself by way of others, not even inside a function or for a type."""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import smoothint_sym

PACKAGE = Path(smoothint_sym.__file__).parent


def imports_in(node):
    """Every name that is imported, if only for annotations."""
    if isinstance(node, ast.ImportFrom):
        yield from ((node.module, f"{node.module}.{alias.name}") for alias in node.names)
    else:
        for child in ast.iter_child_nodes(node):
            yield from imports_in(child)


def require_no_cycle(sources):
    graph = {
        name: {inner if inner in sources else outer for outer, inner in imports_in(ast.parse(text))}
        for name, text in sources.items()
    }
    TopologicalSorter(graph).prepare()


def test_the_package_has_no_import_cycle():
    paths = {
        path: path.relative_to(PACKAGE.parent).with_suffix("") for path in PACKAGE.rglob("*.py")
    }
    require_no_cycle(
        {
            ".".join(name.parts).removesuffix(".__init__"): path.read_text("utf-8")
            for path, name in paths.items()
        }
    )


def test_a_cycle_inside_a_function_is_noticed():
    with pytest.raises(CycleError):
        require_no_cycle({"p.a": "from p.b import x", "p.b": "def f():\n    from p import a"})
