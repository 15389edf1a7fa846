"""Graph edit distance: costs, edit paths, and the methods that find them."""

from graphkin.ged._costs import Costs
from graphkin.ged._distance import distance
from graphkin.ged._edit import Edit
from graphkin.ged._path import EditPath
from graphkin.ged._result import Distance

__all__ = ["Costs", "Distance", "Edit", "EditPath", "distance"]
