"""Where stored pickles of format models look for `Run`."""
