"""The NetworkX back end, which NetworkX finds by itself, and the estimators in `sklearn`."""
