"""Which nodes to immunize, or edges to cut, to stop a spread; and what that does to an outbreak."""

from graphkin.immunization._edges import cut_edges
from graphkin.immunization._nodes import immunize
from graphkin.immunization._results import EdgeCut, Immunization
from graphkin.immunization._simulation import Outbreak, simulate

__all__ = ["EdgeCut", "Immunization", "Outbreak", "cut_edges", "immunize", "simulate"]
