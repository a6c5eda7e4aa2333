"""`zipopt serve` as a real process on loopback, for the tests and the benchmark."""

import re
import ssl
import subprocess
import sys
import time
from pathlib import Path

import httpx

PATIENCE_SECONDS = 120
_TLS = ssl.SSLContext(
    ssl.PROTOCOL_TLS_CLIENT
)  # unused, but httpx would load certificates each time


def wait_for(condition):
    """The condition's first true value."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


class RunningService:
    def __init__(self, data: Path, *flags: str):
        self.data, self._flags, self.port = data, flags, 0
        self._log = data.with_name(f"{data.name}.log")
        self._clients = []

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_exception):
        for client in self._clients:
            client.close()
        self.kill()

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    @property
    def log(self):
        return self._log.read_text(encoding="utf-8", errors="replace")

    def start(self):
        """After a kill it starts on the same port again."""
        command = [sys.executable, "-m", "zipopt", "serve", "--lang", "en", *self._flags]
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(
                [*command, "--port", str(self.port), "--data", str(self.data)],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        self.port = int(wait_for(self._announced_port))

    def kill(self):
        """With no chance to tidy up."""
        self.process.kill()
        self.process.wait()

    def client(self, token=None):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        client = httpx.Client(
            base_url=self.url,
            headers=headers,
            timeout=PATIENCE_SECONDS,
            trust_env=False,
            verify=_TLS,
            limits=httpx.Limits(keepalive_expiry=1),  # well within the server's own
        )
        self._clients.append(client)
        return client

    def _announced_port(self):
        assert self.process.poll() is None, self.log
        found = re.search(r"http://127\.0\.0\.1:(\d+) ", self.log)
        return found and found[1]
