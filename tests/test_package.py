"""The public surface. After a change that is meant, run this file to write the list anew."""

import ast
import inspect
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import click

import graphkin as gk
from graphkin import cli
from graphkin.integrations import sklearn
from graphkin.retrieval._results import Hits, Pairs

PACKAGE = Path(gk.__file__).parent
PINNED = Path(__file__).with_name("public_surface.txt")


def parameters(function):
    signature = inspect.signature(function)
    plain = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    plain = [p for p in plain if p.name != "self" and not p.name.startswith("_")]
    return str(inspect.Signature(plain))


def class_surface(name, kind):
    own = [base for base in kind.__mro__ if base.__module__.startswith("graphkin")]
    if issubclass(kind, Exception):
        yield f"{name}({', '.join(base.__name__ for base in kind.__bases__)})"
        return
    # Results are made by graphkin alone, so their constructors are no promise.
    yield name + ("" if hasattr(kind, "to_dict") or name == "Picture" else parameters(kind))
    members = {member for base in own for member in [*vars(base), *inspect.get_annotations(base)]}
    for member in sorted(members):
        value = getattr(kind, member, None)
        # scikit-learn adds the set_..._request methods, which differ between its versions.
        if not member.startswith(("_", "set_")):
            is_method = inspect.isfunction(value) or inspect.ismethod(value)
            yield f"{name}.{member}{parameters(value) if is_method else ''}"


def surface():
    for module, prefix in (gk, ""), (sklearn, "integrations.sklearn."):
        for name in module.__all__:
            value = getattr(module, name)
            if inspect.isclass(value):
                yield from class_surface(prefix + name, value)
            else:
                yield prefix + name + parameters(value)
    for kind in Hits, Pairs:
        yield from class_surface(kind.__name__, kind)
    context = click.Context(cli._graphkin)
    for name in sorted(cli._graphkin.list_commands(context)):
        options = cli._graphkin.get_command(context, name).params
        flags = [flag for o in options for flag in o.opts + o.secondary_opts if flag[0] == "-"]
        yield " ".join(["graphkin", name, *sorted(flags)])


def test_the_public_surface_is_the_pinned_one():
    assert list(surface()) == PINNED.read_text().splitlines(), __doc__


def test_type_checkers_see_exactly_the_names_that_load():
    source = ast.parse(Path(gk.__file__).read_text())
    declared = {
        alias.name
        for node in ast.walk(source)
        if isinstance(node, ast.ImportFrom) and node.module.startswith("graphkin")
        for alias in node.names
    }
    assert declared == set(gk.__all__)


def test_everything_public_has_a_docstring():
    assert [name for name in gk.__all__ if not getattr(gk, name).__doc__] == []


def test_each_kernel_has_a_stub_that_matches_it():
    for binding in (Path(__file__).parents[1] / "cpp" / "bindings").glob("*.cpp"):
        stub = ast.parse((PACKAGE / "_kernels" / f"{binding.stem}.pyi").read_text())
        named = [getattr(node, "target", node) for node in stub.body]
        declared = {getattr(node, "name", getattr(node, "id", "_")) for node in named}
        module = __import__(f"graphkin._kernels.{binding.stem}", fromlist=["*"])
        built = {name for name in vars(module) if not name.startswith("_")}
        assert built == {name for name in declared if not name.startswith("_")}, binding.name


def test_the_version_is_the_installed_one():
    assert gk.__version__ == version("graphkin")


def test_importing_loads_nothing_heavy_and_no_name_needs_an_extra():
    code = """
import sys, graphkin
print("numpy" in sys.modules)
from graphkin import *
extras = "distributed matplotlib openpyxl pandas pygraphviz rdkit sklearn smda"
print(*set(extras.split()) & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["False"]


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in surface()))
