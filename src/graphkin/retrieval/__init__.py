"""Work on collections: searches, joins and matrices of distances."""

from graphkin.retrieval._join import join
from graphkin.retrieval._pairwise import pairwise
from graphkin.retrieval._results import DistanceMatrix, Hit, Pair
from graphkin.retrieval._search import search, search_many

__all__ = ["DistanceMatrix", "Hit", "Pair", "join", "pairwise", "search", "search_many"]
