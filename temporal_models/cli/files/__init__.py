"""Work on files by name, as a command does it: many at a time, with each failure kept to its own file."""
