"""From graph to graph, and the builder. Each gives a graph that keeps every rule."""
