from contextlib import closing

import pytest
from browser import PROGRAM, Browser

pytestmark = pytest.mark.skipif(PROGRAM is None, reason="Chromium is not installed")

TAG = "<img src=x onerror=alert(1)>"
SHORT_TAG = "</svg><b>x</b>"
ROWS = "[...document.querySelectorAll('tr')].map(r => [...r.cells].map(cell => cell.innerText))"
PICTURED = """[...document.querySelectorAll('svg text')]
    .filter(text => text.getBoundingClientRect().width > 0).map(text => text.textContent)"""
INTRUDERS = "document.querySelectorAll('img, b, script').length"


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with closing(Browser(tmp_path_factory.mktemp("profile"))) as started:
        yield started


@pytest.fixture
def report(cli, browser, tmp_path, monkeypatch):
    """Runs a command and opens its report, which must need no other file and gain no element."""
    monkeypatch.chdir(tmp_path)
    edges = f'hub -- a; hub -- b; hub -- "{SHORT_TAG}"; a -- b;'
    (tmp_path / "old.dot").write_text(f"graph {{ {edges} }}")
    (tmp_path / "<b>new.dot").write_text(f'graph {{ {edges} b -- "{TAG}" }}')

    def run(*arguments):
        page = tmp_path / "report.html"
        assert cli(*arguments, "--report", page).status in (0, 1)
        assert browser.open(page) == [page.as_uri()]
        assert browser.evaluate(INTRUDERS) == 0
        return browser.evaluate(ROWS), browser.evaluate(PICTURED)

    return run


def test_diff_lists_the_edits_with_tags_as_text(report, browser):
    rows, pictured = report("diff", "old.dot", "<b>new.dot")
    assert rows[1:3] == [["inserted", f"node {TAG}", "1"], ["inserted", f"edge b - {TAG}", "1"]]
    assert pictured.count(SHORT_TAG) == 2
    assert "inserted: 1 node, 1 edge" in pictured
    assert browser.evaluate("document.title") == "Differences: old.dot → <b>new.dot"


def test_distance_lists_the_edits_that_the_command_prints(report, cli):
    arguments = "distance", "<b>new.dot", "old.dot"
    rows, pictured = report(*arguments)
    printed = [line.split(maxsplit=1) for line in cli(*arguments).out.splitlines()[2:]]
    assert [[cost, edit] for _, edit, cost in rows[1:3]] == printed
    assert "Distance 2 (exact)" in pictured


def test_search_lists_the_hits(report, tmp_path):
    (tmp_path / "library.smi").write_text("CCO <b>ethanol\nCCN amine\nc1ccccc1 benzene\n")
    rows, pictured = report("search", "library.smi", "smiles:CCO", "--max-distance", 1)
    assert rows[1:] == [
        ["0", "<b>ethanol", "0", "exact", ""],
        ["1", "amine", "1", "exact", "replace atom O2 by N"],
    ]
    assert {"<b>ethanol", "amine", "2 hits"} <= set(pictured)


def test_immunize_lists_the_nodes(report):
    rows, pictured = report("immunize", "<b>new.dot", "-k", 5)
    assert {row[1] for row in rows[1:]} == {"hub", "a", "b", TAG, SHORT_TAG}
    assert "largest eigenvalue" in pictured


def test_a_wide_picture_fits_the_page_until_its_full_size_is_asked_for(report, browser, tmp_path):
    names = [f"a rather long name {number}" for number in range(20)]
    spokes = "".join(f'hub -- "{name}";' for name in names)
    (tmp_path / "wide.dot").write_text(f"graph {{ {spokes} }}")
    report("diff", "wide.dot", "wide.dot")
    overflow = "(e => e.scrollWidth - e.clientWidth)(document.querySelector('{}'))".format
    assert browser.evaluate(overflow("figure")) == 0
    browser.evaluate("document.querySelector('label').click()")
    assert browser.evaluate(overflow("figure")) > 0
    assert browser.evaluate(overflow("html")) == 0
