"""Files that would pass for something else must be refused, or read with a warning."""

import io

import pytest

import graphkin as gk


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.txt", "gene1\tgene2\nTP53\tMDM2\nMDM2\tX\n", ":1: .*--header or --no-header"),
        ("g.txt", "a -> b\nc -> d\n", ":1: .*--columns 1,3"),
        ("g.sif", "a pp b\nb pd c\n", ":1: .*--columns 1,3"),
        ("g.csv", "source,target\na,b\n\nId,Label\na,X\n", ":4: another table .*--node-table"),
        ("g.csv", "id,label\na,X\n\nsource,target\na,b\n", ":1: another table"),
        ("nodes.csv", "id,label\na,X\nb,Y\n", ":1: .*--columns"),
        ("g.txt", "c remark\np edge 3 2\ne 1 2\ne 2 3\n", "DIMACS graphs are not read"),
        ("g.adjlist", "0 1 2\n1 2 3\n", "lists of neighbours"),
        ("g.pdb", "ATOM 1 N ALA\nATOM 2 CA ALA\n", "SDF or SMILES"),
        ("g.csv", "version https://git-lfs.github.com/spec/v1\nsize 123\n", "Git LFS pointer"),
        ("g.graphml", "<!DOCTYPE html>\n<html></html>\n", "web page"),
        ("g.csv", "\n \n", "empty"),
    ],
)
def test_refusals(saved, name, text, message):
    with pytest.raises(gk.FormatError, match=message):
        gk.read(saved(name, text))


def test_columns_settle_a_relation(saved):
    path = saved("g.txt", "a p b\nb q c\n")
    assert gk.read(path, columns=[1, 3]).edges == (("a", "b"), ("b", "c"))
    assert gk.read(path, columns=[1, 2]).edge_labels == ("b", "c")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("person friend\nann bob\nbob cy\n", "may be a header"),
        ("5 5 3\n1 2\n2 3\n3 5\n", "may count the nodes and edges"),
        ("4 2\n0 1\n1 3\n", "may count the nodes and edges"),
        ("1 2 3 4\n2 5\n3 6 4\n", "lists of neighbours"),
    ],
)
def test_warnings_that_no_header_settles(saved, text, message):
    path = saved("g.txt", text)
    with pytest.warns(gk.GraphkinWarning, match=message):
        gk.read(path)
    assert gk.read(path, header=False).edge_count == text.count("\n")


@pytest.mark.parametrize("rows", ["1,2\n#1,3\n", "Ann Lee,b\nAnn\xa0Lee,c\n"])
def test_names_that_look_alike_are_pointed_out(saved, rows):
    with pytest.warns(gk.GraphkinWarning, match="are two nodes"):
        assert gk.read(saved("g.csv", "source,target\n" + rows)).node_count == 4


def test_a_row_that_starts_with_a_numbered_name_is_no_comment(saved):
    assert gk.read(saved("g.csv", "source,target\n#1,#2\n")).edges == (("#1", "#2"),)
    assert gk.read_collection(saved("m.csv", "name,smiles\n#1,CCO\nx,CN\n")).names == ["#1", "x"]


def test_joined_files(saved):
    marked = "\ufeffsource,target\na,b\n\ufeffsource,target\nb,c\n"
    assert gk.read(saved("g.csv", marked)).edges == (("a", "b"), ("b", "c"))
    with pytest.warns(gk.GraphkinWarning, match="UTF-8 only in part"):
        gk.read(saved("g.txt", "é 1\n".encode() + "é 2\n".encode("cp1252")))


@pytest.mark.parametrize(
    "text",
    [
        '{"nodes": [{"id": 1, "Label": "x"}], "edges": []}',
        'graph [ Node [ id 1 LABEL "x" ] ]',
        '<graphml><key id="d" attr.name="Label"/><graph><node id="1">\n'
        '  <data key="d">\n    x\n  </data></node></graph></graphml>',
    ],
)
def test_labels_in_any_case_or_indentation(text):
    assert gk.read(io.StringIO(text)).node_labels == ("x",)


def test_text_given_for_a_path():
    with pytest.raises(gk.FormatError, match="cannot read"):
        gk.read("x" * 5000)
