"""Work on collections: searches, joins and matrices of distances."""

from graphkin.retrieval._join import join
from graphkin.retrieval._pairwise import pairwise
from graphkin.retrieval._results import DistanceMatrix, Hit, Hits, Pair, Pairs
from graphkin.retrieval._search import search, search_many

__all__ = [
    "DistanceMatrix",
    "Hit",
    "Hits",
    "Pair",
    "Pairs",
    "join",
    "pairwise",
    "search",
    "search_many",
]
