"""Servers on loopback that stand for a developer's own. PostgreSQL and Redis are Debian's."""

import contextlib
import glob
import json
import os
import shutil
import socket
import subprocess
import tempfile
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from typing import NamedTuple

import pytest


class Store(BaseHTTPRequestHandler):
    def do_POST(self):
        verb, key, *value = command = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.commands.add(json.dumps(command))
        data = self.server.data
        if verb == "SET":
            data[str(key)] = value[0]
        elif verb == "DEL":
            data.pop(str(key), None)
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps([each for each in data if each.startswith(str(key))]).encode())

    def log_message(self, *arguments):
        pass


@contextlib.contextmanager
def store_server():
    with HTTPServer(("127.0.0.1", 0), Store) as server:
        server.data, server.commands = {"dev:a": 1, "dev:b": 2, "settings": 3}, set()
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.shutdown()


class Server(NamedTuple):
    port: int
    client: list[str]
    log: Path

    def ask(self, *words):
        return subprocess.run(
            [*self.client, *words], capture_output=True, text=True, check=True
        ).stdout.strip()


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as trial:
        return trial.getsockname()[1]


@contextlib.contextmanager
def _running(command, server, question, **settings):
    with (
        server.log.open("w") as log,
        subprocess.Popen(command, stdout=log, stderr=log, **settings) as process,
    ):
        try:
            while subprocess.run([*server.client, question], capture_output=True).returncode:
                assert process.poll() is None, server.log.read_text()
                time.sleep(0.05)
            yield server
        finally:
            process.terminate()


@contextlib.contextmanager
def postgres_server():
    programs = max(glob.glob("/usr/lib/postgresql/*/bin/initdb"), default="").removesuffix("/initdb")
    if not programs:
        pytest.skip("PostgreSQL is not installed; .ci/run installs it")
    with tempfile.TemporaryDirectory() as folder:
        # It refuses to run as root.
        settings = {"cwd": folder, "user": "postgres" if os.geteuid() == 0 else None}
        if settings["user"]:
            shutil.chown(folder, settings["user"])
        setup = [f"{programs}/initdb", "--no-sync", "--auth=trust", "--username=app", "data"]
        subprocess.run(setup, check=True, capture_output=True, **settings)
        port = _free_port()
        client = [f"{programs}/psql", f"host=127.0.0.1 port={port} user=app dbname=postgres", "-XAtc"]
        command = [f"{programs}/postgres", "-F", "-D", "data", "-h", "127.0.0.1", "-k", "", "-p", str(port)]
        with _running(command, Server(port, client, Path(folder, "log")), "select 1", **settings) as server:
            yield server


@contextlib.contextmanager
def redis_server():
    if not shutil.which("redis-server"):
        pytest.skip("Redis is not installed; .ci/run installs it")
    with tempfile.TemporaryDirectory() as folder:
        port = _free_port()
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
        server = Server(port, ["redis-cli", "-h", "127.0.0.1", "-p", str(port)], Path(folder, "log"))
        with _running(command, server, "ping", cwd=folder):
            yield server
