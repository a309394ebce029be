"""The commands, by topic. `program.COMMANDS` says which module has each."""
