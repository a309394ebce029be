"""The rules that the models declare, one to a module, and the normalizer that runs them for every source."""
