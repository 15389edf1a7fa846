"""Pictures of results.

Graphviz places nodes, RDKit draws structures, and matplotlib paints every picture and writes every
format. So users' text meets one library only, and none of it enters DOT.
"""

from graphkin.drawing._draw import draw
from graphkin.drawing._picture import Picture

__all__ = ["Picture", "draw"]
