"""Which nodes of two graphs play the same role, and how alike the graphs are."""

from graphkin.node_similarity._pairwise import pairwise_similarity
from graphkin.node_similarity._result import Similarity
from graphkin.node_similarity._similarity import similarity

__all__ = ["Similarity", "pairwise_similarity", "similarity"]
