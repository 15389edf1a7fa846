"""Reading molecules, against RDKit's own readers; and a million pairs as a data frame.

python -m benchmarks.molecules [--earlier PYTHON] [--count N]

PYTHON is the interpreter of an environment with another release of graphkin.
"""

import argparse
import gzip
import random
import sys
import tempfile
from pathlib import Path

from rdkit import Chem, RDLogger

import graphkin as gk
from benchmarks.harness import DATA, print_table, run_process, timed

# Each prints the seconds of one reading, after its imports.
_GRAPHKIN = """
import sys, time, graphkin
graphkin.read("smiles:CO")
options = {"workers": int(sys.argv[2])} if sys.argv[2:] else {}
start = time.perf_counter()
graphkin.read_collection(sys.argv[1], **options)
print(time.perf_counter() - start)
"""
_RDKIT = """
import sys, time
from rdkit import Chem
path, start = sys.argv[1], time.perf_counter()
if path.endswith(".sdf"):
    sum(1 for _ in Chem.SDMolSupplier(path))
else:
    sum(1 for line in open(path) if Chem.MolFromSmiles(line))
print(time.perf_counter() - start)
"""


def drawn(name: str, count: int) -> list[str]:
    with gzip.open(DATA / name, "rt") as file:
        return random.Random(1).sample([line.split()[0] for line in file][1:], count)


def with_stereo(smiles: str, generator: random.Random) -> str:
    """The collections have none, so every carbon that can be a center gets a random one."""
    molecule = Chem.MolFromSmiles(smiles)
    for atom in molecule.GetAtoms():
        if atom.HasProp("_ChiralityPossible") and atom.GetSymbol() == "C":
            atom.SetChiralTag(Chem.ChiralType.values[generator.choice([1, 2])])
    return Chem.MolToSmiles(molecule)


def samples(folder: Path, count: int):
    aids = [
        smiles for smiles in drawn("molecules/aids.smi.gz", count) if Chem.MolFromSmiles(smiles)
    ]
    generator = random.Random(1)
    natural = [with_stereo(s, generator) for s in drawn("common/biostructures.csv.gz", count // 4)]
    for kind, name, texts in (("AIDS", "a.smi", aids), ("biomolecules, stereo", "b.smi", natural)):
        (folder / name).write_text("".join(f"{text} m{at}\n" for at, text in enumerate(texts)))
        yield f"{kind}, SMILES", len(texts), folder / name
    graphs = gk.read_collection(folder / "a.smi")
    gk.write(graphs, folder / "a.sdf")
    yield "AIDS, SDF", len(graphs), folder / "a.sdf"


def reading(folder: Path, count: int, earlier: str | None):
    for kind, size, path in samples(folder, count):
        commands = [[sys.executable, "-c", _GRAPHKIN, path, workers] for workers in (1, 2)]
        commands += [[sys.executable, "-c", _RDKIT, path]]
        commands += [[earlier, "-c", _GRAPHKIN, path]] * bool(earlier)
        rounds = [[float(run_process(command).stdout) for command in commands] for _ in range(3)]
        yield kind, f"{size:,}", *map(min, zip(*rounds, strict=True))


def frame(folder: Path):
    path = folder / "copies.csv"
    path.write_text("id,smiles,mass\n" + "".join(f"m{at},CCO,{at}.5\n" for at in range(1415)))
    pairs = gk.join(gk.read_collection(path), max_distance=0)
    table, seconds = timed(pairs.to_frame, 2)
    yield f"{len(table):,}", table.shape[1], seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--earlier", metavar="PYTHON")
    parser.add_argument("--count", type=int, default=16_000)
    arguments = parser.parse_args()
    RDLogger.DisableLog("rdApp.*")
    header = ["file", "molecules", "one core", "two cores", "RDKit alone"]
    with tempfile.TemporaryDirectory() as name:
        print_table(
            "Reading, seconds",
            header + ["earlier release"] * bool(arguments.earlier),
            reading(Path(name), arguments.count, arguments.earlier),
        )
        print_table("Pairs.to_frame", ["pairs", "columns", "seconds"], frame(Path(name)))


if __name__ == "__main__":
    main()
