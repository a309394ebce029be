"""Rules shared by every format and by graphs built in code."""
