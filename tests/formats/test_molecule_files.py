"""Ids, properties and limits in files of molecules, as people export them."""

import io
import pickle
import subprocess
import sys

import numpy as np
import pytest
from rdkit import Chem
from rdkit.Chem import AllChem

import graphkin as gk
from graphkin.formats._molecules import _batches, _parsing, _records

THREE = ["CC(=O)Nc1ccccc1", "OCC1CCCO1", "c1ccncc1"]
IDS = ["QX-1041", "QX-1187", "QX-2203"]


def table(header, row):
    rows = (row.format(s=s, id=id, n=n) for n, (s, id) in enumerate(zip(THREE, IDS, strict=True)))
    return "".join(f"{line}\n" for line in [header, *rows] if line)


def sdf(smiles, title="", **tags):
    fields = "".join(f">  <{tag}>  (1)\n{content}\n\n" for tag, content in tags.items())
    return f"{title}{Chem.MolToMolBlock(Chem.MolFromSmiles(smiles))}{fields}$$$$\n"


@pytest.mark.parametrize(
    ("name", "header", "row"),
    [
        ("m.csv", "Catalog Number,SMILES,Purity", "{id},{s},9{n}"),
        ("m.csv", '"Compound ID";"Name";"Smiles"', '"{id}";"";"{s}"'),
        ("m.csv", "smiles,Target Name,Assay ID,Molecule ChEMBL ID", "{s},EGFR,A{n}7,{id}"),
        ("m.csv", "No,SMILES,Reg. No.", "{n},{s},{id}"),
        ("m.csv", "logS,Fatty acid,Ours,smiles", "-1.{n},kind {n},{id},{s}"),
        ("m.csv", "Name,SMILES,idnumber", "unnamed,{s},{id}"),
        ("m.csv", "id,Isomeric form", "{id},{s}"),
        ("m.csv", "id,SMILES (as drawn by the supplier)", "{id},{s}"),
        ("m.tsv", "smiles\tid", "r{n}\t{s}\t{id}"),
        ("m.csv", "", "{id},{s}"),
        ("m.txt", "", "{id}\t{s}\t4"),
        ("m.smi", "", "{id} {s}"),
        ("m.smi", "", "{s} |&1:1,2| {id}"),
        ("m.smi", "smiles id batch", "{s} |$a b;;$| {id} 4"),
        ("m.cxsmiles", "smiles\tid\ttype", "{s} |o1:1|\t{id}\tS"),
        ("m.csv", "cxsmiles,id", "{s} |&1:1,2|,{id}"),
        ("m.csv", "", '"{s} |&1:1,2|",{id}'),
        ("m.txt", "", "{s} |unknown| {id}"),
    ],
)
def test_molecules_keep_their_ids(saved, name, header, row):
    graphs = gk.read_collection(saved(name, table(header, row)))
    assert graphs.names == IDS
    assert [graph.node_count for graph in graphs] == [10, 7, 6]
    assert [smiles.split()[0] for smiles in graphs.smiles] == THREE


@pytest.mark.parametrize("gap", ["\t", " ", ","])
@pytest.mark.parametrize(
    "ids", [["NSC4101", "NSC1122", "CB7"], ["C1", "C2", "C3"], ["B", "C", "F"]]
)
def test_ids_that_come_first_and_look_like_smiles(saved, gap, ids):
    text = "".join(f"{id}{gap}{smiles}\n" for id, smiles in zip(ids, THREE, strict=True))
    graphs = gk.read_collection(saved("m.smi", text))
    assert (graphs.names, graphs.smiles) == (ids, THREE)


def test_a_name_of_several_words_may_come_first(saved):
    graphs = gk.read_collection(saved("m.smi", "acetic acid CC(=O)O\nphenol c1ccccc1O\n"))
    assert graphs.names == ["acetic acid", "phenol"]


def test_measurements_are_no_names(saved):
    graphs = gk.read_collection(
        saved("m.csv", table("smiles,mass,IC50,count", "{s},1{n}.5,{n} nM,{n}"))
    )
    assert graphs.names == ["0", "1", "2"]


def test_a_name_that_is_mostly_missing_gives_way_to_the_id(saved):
    text = "Name,ID,Smiles\naspirin,C-1,CC\n,C-2,CO\nurea,C-3,CN\n"
    graphs = gk.read_collection(saved("m.csv", text))
    assert graphs.names == ["C-1", "C-2", "C-3"]
    assert graphs.properties["Name"] == ["aspirin", None, "urea"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("smiles;x\nCO;5,10\nCN;\n", [5.1, None]),
        ('smiles,x\nCO,"1,234.5"\nCN,2\n', [1234.5, 2]),
        ('smiles,x\nCO,"1,4"\nCN,2\n', ["1,4", "2"]),
        ("smiles,x\nCO,>10\nCN,2\n", [">10", "2"]),
    ],
)
def test_numbers_among_the_properties(saved, text, expected):
    assert gk.read_collection(saved("m.csv", text)).properties["x"] == expected


def test_a_network_whose_nodes_are_smiles_stays_an_edge_list(saved):
    graph = gk.read(saved("g.csv", "CC(=O)O,CC(=O)OC\nCC(=O)OC,CC(=O)N\n"))
    assert graph.nodes == ("CC(=O)O", "CC(=O)OC", "CC(=O)N")


@pytest.mark.parametrize("title", ["", "untitled"])
@pytest.mark.parametrize("tag", ["ID", "chembl_id", "Catalog_Number", "OURS"])
def test_an_sd_tag_may_hold_the_ids(saved, title, tag):
    records = (
        sdf(s, title, Supplier_Name="Acme", **{tag: id}) for s, id in zip(THREE, IDS, strict=True)
    )
    graphs = gk.read_collection(saved("m.sdf", "".join(records)))
    assert graphs.names == IDS
    assert graphs.properties[1]["Supplier_Name"] == "Acme"


def test_titles_name_molecules_unless_a_tag_is_asked_for(saved):
    path = saved("m.sdf", sdf("CO", "a", ID="x1") + sdf("CN", "b", ID="x2") + sdf("CC", ID="x3"))
    assert gk.read_collection(path).names == ["a", "b", "x3"]
    asked = gk.read_collection(path, columns=["id"])
    assert (asked.names, asked.properties["title"]) == (["x1", "x2", "x3"], ["a", "b", None])
    with pytest.warns(gk.GraphkinWarning, match=r"no tag 'IDs'.*did you mean 'ID'"):
        gk.read_collection(path, columns=["IDs"])


def test_sd_tags_of_every_shape(saved):
    fields = "> 25 <IC50 >10>\n5.10\n\n> <note>\ntwo\nlines\n> <lot>\n007\n\n> <empty>\n\n"
    text = sdf("CO", "a").replace("$$$$", fields + "$$$$") + sdf("CN", "b", lot=8)
    assert gk.read_collection(saved("m.sdf", text)).properties == [
        {"IC50 >10": 5.1, "note": "two\nlines", "lot": "007", "empty": None},
        {"IC50 >10": None, "note": None, "lot": "8", "empty": None},
    ]


@pytest.mark.parametrize("empty", [sdf("", "b"), "\n$$$$\n"])
def test_a_record_without_atoms_is_left_out_with_a_warning(saved, empty):
    path = saved("m.sdf", sdf("CO", "a", n=1) + empty + sdf("CN", "c", n=3))
    with pytest.warns(gk.GraphkinWarning, match="1 record without atoms, at line 13"):
        graphs = gk.read_collection(path)
    assert (graphs.names, graphs.properties["n"]) == (["a", "c"], [1, 3])


def test_a_bad_smiles_among_thousands_names_its_line(saved):
    rows = [f"CO,m{n},{n}" for n in range(2500)]
    rows[1700] = "C1CO,broken,1700"
    path = saved("m.csv", "smiles,id,n\n" + "\n".join(rows))
    with pytest.raises(gk.FormatError, match=r"m\.csv:1702: in molecule broken, 'C1CO' is not"):
        gk.read_collection(path)
    with pytest.warns(gk.GraphkinWarning, match="m.csv:1702"):
        graphs = gk.read_collection(path, skip_invalid=True)
    assert (len(graphs), graphs.names[1700], graphs.properties[1700]) == (
        2499,
        "m1701",
        {"n": 1701},
    )


def mol2(name, kinds, bonds, places=None):
    places = places or [(0, 0, 0)] * len(kinds.split())
    atoms = [
        f"{n} A{n} {x} {y} {z} {k} 1 LIG 0.0"
        for n, (k, (x, y, z)) in enumerate(zip(kinds.split(), places, strict=True), 1)
    ]
    links = [f"{n} {bond.replace('-', ' ')}" for n, bond in enumerate(bonds.split(), 1)]
    head = ["@<TRIPOS>MOLECULE", name, f"{len(atoms)} {len(links)} 1", "SMALL", "NO_CHARGES", ""]
    return "\n".join([*head, "@<TRIPOS>ATOM", *atoms, "@<TRIPOS>BOND", *links, ""])


FIVE, SIX = "1-2-ar 2-3-ar 3-4-ar 4-5-ar 5-1-ar", "1-2-ar 2-3-ar 3-4-ar 4-5-ar 5-6-ar 6-1-ar"


@pytest.mark.parametrize(
    ("smiles", "kinds", "bonds"),
    [
        ("c1ccncc1", "N.ar" + " C.ar" * 5, SIX),
        ("c1cc[nH]c1", "N.ar" + " C.ar" * 4, FIVE),
        ("c1ccsc1", "S.2" + " C.ar" * 4, FIVE),
        ("C[n+]1ccccc1", "N.ar" + " C.ar" * 5 + " C.3", SIX + " 1-7-1"),
        ("O=c1cccc[nH]1", "N.ar" + " C.ar" * 5 + " O.2", SIX + " 2-7-2"),
        ("CC(=O)[O-]", "C.3 C.2 O.co2 O.co2", "1-2-1 2-3-ar 2-4-ar"),
        ("CS(=O)(=O)[O-]", "C.3 S.o2 O.co2 O.co2 O.co2", "1-2-1 2-3-ar 2-4-ar 2-5-ar"),
        ("C[N+](=O)[O-]", "C.3 N.pl3 O.2 O.2", "1-2-1 2-3-2 2-4-2"),
        ("CC(N)=O", "C.3 C.2 O.2 N.am LP", "1-2-1 2-3-2 2-4-am 3-5-1"),
        ("NC=[NH2+]", "C.cat N.pl3 N.pl3 H H H H H", "1-2-ar 1-3-ar 1-4-1 2-5-1 2-6-1 3-7-1 3-8-1"),
        ("Clc1ccccc1", "ca " * 6 + "cl", SIX + " 1-7-1"),
    ],
)
def test_mol2_bonds_and_charges(smiles, kinds, bonds):
    graphs = gk.read_collection(io.StringIO(mol2("m", kinds, bonds)))
    assert graphs.smiles == [Chem.CanonSmiles(smiles)]
    assert gk.distance(graphs[0], Chem.MolFromSmiles(smiles)).value == 0


def test_mol2_with_several_molecules(saved):
    alanine = Chem.AddHs(Chem.MolFromSmiles("C[C@H](N)C(=O)O"))
    AllChem.EmbedMolecule(alanine, randomSeed=1)
    kinds = " ".join(atom.GetSymbol() for atom in alanine.GetAtoms())
    bonds = " ".join(
        f"{b.GetBeginAtomIdx() + 1}-{b.GetEndAtomIdx() + 1}-{int(b.GetBondType())}"
        for b in alanine.GetBonds()
    )
    first = mol2("ala", kinds, bonds, alanine.GetConformer().GetPositions().tolist())
    second = mol2("*****", "C.3 O.3", "1-2-1")
    text = f"########## Grid Score: -7.5\n{first}\n########## Name: Z2\n{second}"
    graphs = gk.read_collection(saved("m.mol2", text))
    assert (graphs.names[0], graphs.smiles) == ("ala", ["C[C@H](N)C(=O)O", "CO"])
    assert graphs.properties[0] == {"Grid Score": -7.5, "Name": None}
    with pytest.raises(gk.FormatError, match=r"m\.mol2:\d+: .*cut short"):
        gk.read_collection(saved("m.mol2", text.removesuffix("1 1 2 1\n")))


CHAIN = Chem.MolFromSmiles("C" * 12)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("m.smi", "CO a\nC1" + "[CH2]" * 10 + "C1 b\n"),
        ("m.sdf", sdf("CO", "a") + Chem.MolToMolBlock(CHAIN)),
        ("m.sdf", sdf("CO", "a") + Chem.MolToV3KMolBlock(CHAIN)),
        ("m.mol2", mol2("a", "C.3", "") + mol2("b", "C.3 " * 12, "")),
    ],
    ids=["smiles", "v2000", "v3000", "mol2"],
)
def test_the_limit_on_atoms(saved, name, text):
    path = saved(name, text)
    with pytest.raises(gk.LimitError, match=r"has 12 atoms.*--limit atoms=N"):
        gk.read_collection(path, limits=gk.Limits(atoms=11))
    with pytest.warns(gk.GraphkinWarning, match="limit"):
        assert gk.read_collection(path, limits=gk.Limits(atoms=11), skip_invalid=True).names == [
            "a"
        ]
    assert len(gk.read_collection(path, limits=gk.Limits(atoms=12))) == 2


def test_rdkit_never_sees_a_huge_ring(monkeypatch):
    monkeypatch.setattr(_parsing, "_smiles_reader", None)
    with pytest.raises(gk.LimitError, match="20,000 atoms"):
        gk.read("smiles:C1" + "C" * 19_998 + "C1")


def test_the_limit_on_rings():
    with pytest.raises(gk.LimitError, match="251 rings"):
        gk.read("smiles:" + "C1CC1" * 251)
    assert gk.read("smiles:" + "C1CC1" * 250).node_count == 750


def contents(graphs):
    return [(g.name, g.nodes, g.node_labels, g.edges, g.edge_labels) for g in graphs], list(
        graphs.smiles
    )


@pytest.fixture
def many(saved, monkeypatch):
    monkeypatch.setattr(_records, "_RECORDS_PER_BATCH", 3)
    monkeypatch.setattr(_batches, "_BATCHES_PER_PROCESS", 8)
    return saved("m.smi", "".join(f"[H]O{'C' * (n % 7)}{THREE[n % 3]} m{n}\n" for n in range(30)))


def test_other_processes_give_the_same_graphs(many, monkeypatch):
    expected, started, served = contents(gk.read_collection(many, workers=1)), [], []
    popen, take = subprocess.Popen, _batches._next

    def leaving_all_to_the_other_process(waiting):
        if _batches.threading.current_thread() is _batches.threading.main_thread():
            return None
        served.append(job := take(waiting))
        return job

    monkeypatch.setattr(_batches, "_next", leaving_all_to_the_other_process)
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: started.append(popen(*a, **k)) or started[-1]
    )
    assert contents(gk.read_collection(many, workers=2)) == expected
    assert sum(job is not None and job[1].result() is not None for job in served) == 10
    assert [process.returncode is not None for process in started] == [True]


@pytest.mark.parametrize("step", ["converted", "pickle.load"])
@pytest.mark.parametrize("fault", ["1 / 0", "os._exit(1)"])
def test_the_batches_of_a_process_that_fails_are_read_here(many, monkeypatch, step, fault):
    expected, popen = contents(gk.read_collection(many, workers=1)), subprocess.Popen
    faulty = f"import os, {_batches.__name__} as b; b.{step} = lambda _: {fault}; b.serve()"
    convert, feed, has_failed = _batches.converted, _batches._feed, _batches.threading.Event()
    monkeypatch.setattr(subprocess, "Popen", lambda words, **k: popen([*words[:-1], faulty], **k))
    monkeypatch.setattr(_batches, "_feed", lambda *arguments: (feed(*arguments), has_failed.set()))
    monkeypatch.setattr(_batches, "converted", lambda batch: has_failed.wait(60) and convert(batch))
    assert contents(gk.read_collection(many, workers=2)) == expected


def test_reading_goes_on_if_no_process_starts(many, monkeypatch, tmp_path):
    expected = contents(gk.read_collection(many, workers=1))
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    assert contents(gk.read_collection(many, workers=2)) == expected


def test_a_smiles_that_is_made_on_demand_is_the_one_made_at_once(saved):
    path = saved("m.sdf", sdf("C/C=C/[C@H](N)c1ccc[nH]1", "a") + sdf("CO.[Na+]", "b"))
    late, early = gk.read_collection(path), gk.read_collection(path, eager_smiles=True)
    expected = [Chem.CanonSmiles("C/C=C/[C@H](N)c1ccc[nH]1"), "CO.[Na+]"]
    assert pickle.loads(pickle.dumps(late)).smiles == expected
    assert late.smiles == early.smiles == expected


def test_a_table_of_chains_without_a_header_is_no_edge_list(saved):
    library = gk.read_collection(saved("solvents.csv", "CCO,ethanol,78\nCC#N,acetonitrile,82\n"))
    assert library.names == ["ethanol", "acetonitrile"]


def test_a_catalog_id_beats_the_row_of_a_database(saved):
    records = [sdf(smiles, CdId=at, idnumber=IDS[at]) for at, smiles in enumerate(THREE)]
    assert gk.read_collection(saved("stock.sdf", "".join(records))).names == IDS


@pytest.mark.parametrize("name", ["shared.sdf", "shared.smi"])
def test_common_subgraphs_are_written_as_their_molecules(saved, tmp_path, name):
    library = gk.read_collection(saved("stock.csv", table("id,smiles,exact", "{id},{s},{n}")))
    hits = gk.common_subgraphs(library[1], library)[:2]
    gk.write(hits, tmp_path / name)
    written = gk.read_collection(tmp_path / name)
    assert written.names == [hit.name for hit in hits]
    for hit, properties in zip(hits, written.properties, strict=True):
        assert (properties["edge_count"], properties["exact_2"]) == (hit.edge_count, hit.index)


def test_a_part_of_a_library_by_indices_or_a_mask(saved):
    library = gk.read_collection(saved("stock.csv", table("id,smiles,rank", "{id},{s},{n}")))
    for chosen in ([0, -1], np.array([0, 2]), np.array([True, False, True])):
        part = library[chosen]
        assert (part.names, part.smiles) == (IDS[::2], THREE[::2])
        assert part.properties == [{"rank": 0}, {"rank": 2}]
    assert len(library[[]]) == 0
    with pytest.raises(IndexError):
        library[[3]]
