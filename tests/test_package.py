import ast
from pathlib import Path

import graphkin as gk


def test_type_checkers_see_exactly_the_names_that_load():
    source = ast.parse(Path(gk.__file__).read_text())
    declared = {
        alias.name
        for node in ast.walk(source)
        if isinstance(node, ast.ImportFrom) and node.module.startswith("graphkin")
        for alias in node.names
    }
    assert declared == set(gk.__all__)
