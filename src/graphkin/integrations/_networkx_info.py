"""What NetworkX reads on every `import networkx`, so this module imports nothing."""

FUNCTIONS = (
    "graph_edit_distance",
    "optimal_edit_paths",
    "optimize_edit_paths",
    "optimize_graph_edit_distance",
)


def info() -> dict[str, object]:
    return {
        "backend_name": "graphkin",
        "project": "graphkin",
        "package": "graphkin",
        "short_summary": "Exact graph edit distance in C++.",
        "functions": {name: {} for name in FUNCTIONS},
    }
