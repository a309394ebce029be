"""The values: a graph, its elements and their parts."""
