"""Molecules as graphs: atoms labelled by their element, bonds by 1, 2, 3 or "aromatic"."""

import re
from array import array
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from graphkin._extras import require
from graphkin._labels import Labels, narrowed
from graphkin._table import Table
from graphkin.collection import Collection
from graphkin.errors import InputError
from graphkin.graph import Graph

AROMATIC = "aromatic"
# Edge attributes: the bond in each convention, whichever of the two the labels follow.
KEKULE_BOND = "order"
AROMATIC_BOND = "bond"
_ORDERS = {"SINGLE": 1, "DOUBLE": 2, "TRIPLE": 3, "QUADRUPLE": 4}


def chemistry(purpose: str = "Reading molecules") -> Any:
    return require("rdkit.Chem", extra="chem", purpose=purpose)


def from_rdkit(molecule: Any, *, kekule: bool = False, hydrogens: bool = False) -> Graph:
    """The graph of an RDKit molecule, whose nodes keep the atoms' indices."""
    packer = Packer(kekule=kekule, hydrogens=hydrogens)
    packer.add(chemistry().Mol(molecule))
    return packer.collection([molecule.GetProp("_Name") if molecule.HasProp("_Name") else ""])[0]


class Packer:
    """Gathers molecules into a collection's arrays.

    By default aromatic bonds are labelled as such and hydrogens are left out, so that every
    spelling of a molecule gives the same graph. With `kekule`, bonds keep the orders that they were
    written with, and aromatic ones are given some. With `hydrogens`, the listed ones are nodes.
    """

    def __init__(self, *, kekule: bool, hydrogens: bool) -> None:
        self._chem = chemistry()
        self._log = require("rdkit.rdBase", extra="chem", purpose="Reading molecules")
        self._kekule, self._hydrogens = kekule, hydrogens
        # Three numbers per atom (index, element, charge), four per bond (ends, order, bond).
        self._atoms, self._bonds = array("i"), array("i")
        self._node_offsets, self._edge_offsets = [0], [0]
        self._elements: dict[str, int] = {}
        # RDKit's bond types by their codes.
        self._types = {int(kind): name for name, kind in self._chem.BondType.names.items()}

    def silenced(self) -> Any:
        """A context in which RDKit does not print."""
        return self._log.BlockLogs()

    def add(self, molecule: Any) -> None:
        """Add a molecule, sanitized or not, which is changed on the way."""
        chem = self._chem
        steps = chem.SanitizeFlags
        # Unusual valences are no obstacle to a graph, and metal bonds stay as they were written.
        unwanted = steps.SANITIZE_PROPERTIES | steps.SANITIZE_CLEANUP_ORGANOMETALLICS
        with self.silenced():
            try:
                molecule.UpdatePropertyCache(strict=False)
                chem.SanitizeMol(
                    molecule, steps.SANITIZE_ALL ^ unwanted ^ steps.SANITIZE_SETAROMATICITY
                )
                bonds = list(map(molecule.GetBondWithIdx, range(molecule.GetNumBonds())))
                orders = [bond.GetBondType() for bond in bonds]
                chem.SetAromaticity(molecule)
            except (ValueError, RuntimeError) as error:
                raise InputError(re.sub(r"\s+", " ", str(error)).strip()) from None

        atoms = list(map(molecule.GetAtomWithIdx, range(molecule.GetNumAtoms())))
        symbols = [atom.GetSymbol() for atom in atoms]
        # Hydrogens are kept where there is nothing else, so that H2 is not the empty graph.
        keep_all = self._hydrogens or all(symbol == "H" for symbol in symbols)
        position: dict[int, int] = {}
        for index, symbol in enumerate(symbols):
            if keep_all or symbol != "H":
                position[index] = len(position)
                element = self._elements.setdefault(symbol, len(self._elements))
                self._atoms.extend((index, element, atoms[index].GetFormalCharge()))
        for bond, order in zip(bonds, orders, strict=True):
            begin, end = bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()
            if begin in position and end in position:
                self._bonds.extend((position[begin], position[end], order, bond.GetBondType()))
        self._node_offsets.append(len(self._atoms) // 3)
        self._edge_offsets.append(len(self._bonds) // 4)

    def collection(
        self, names: Sequence[str], classes: Sequence[Hashable] | None = None
    ) -> Collection:
        indices, elements, charges = np.array(self._atoms, np.int32).reshape(-1, 3).T
        sources, targets, orders, kinds = np.array(self._bonds, np.int32).reshape(-1, 4).T
        offsets = np.array(self._node_offsets)
        positions = np.arange(len(indices)) - np.repeat(offsets[:-1], np.diff(offsets))
        ids = None if np.array_equal(indices, positions) else narrowed(indices)
        bonds = {KEKULE_BOND: self._bond_labels(orders), AROMATIC_BOND: self._bond_labels(kinds)}
        atoms = Labels(narrowed(elements), list(self._elements))
        return Collection._from_tables(
            Table(atoms, ids, {"element": atoms, "charge": charges.astype(np.int8)}),
            Table(bonds[KEKULE_BOND if self._kekule else AROMATIC_BOND], None, bonds),
            sources,
            targets,
            offsets,
            self._edge_offsets,
            directed=False,
            names=names,
            classes=classes,
            facts={
                "kind": "molecule",
                "bonds": "kekule" if self._kekule else AROMATIC,
                "hydrogens": bool(self._hydrogens),
            },
        )

    def _bond_labels(self, codes: Any) -> Labels:
        names = [self._types.get(code, "OTHER") for code in range(max(self._types) + 1)]
        return Labels(narrowed(codes), [_ORDERS.get(n, n.lower()) for n in names]).compacted()
