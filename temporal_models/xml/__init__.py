"""XML: the grammar, the walker, the writer, and the base of the format models."""
