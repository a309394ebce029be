"""Fitting a graph to what a format can hold, counting each loss on the way."""
