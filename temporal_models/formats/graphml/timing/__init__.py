"""Reading the time attributes of GraphML-Time."""
