"""The service under 20 clients at once, and on a 10,000-line form. All of it on loopback.

Each client has its own account. In each round it optimises «Памир-1», saves the result to its own
project, and adds a line to one project that all share, trying again after a conflict. A simulation
that never ends runs meanwhile. Any error, or any save that is missing after a kill and a restart
of the server, fails the run.
"""

import itertools
import random
import statistics
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx

from benchmarks.generator import random_form
from tests.service.running import RunningService, wait_for
from tests.service.samples import ENDLESS, PAMIR, PAMIR_OPTIMUM, add_accounts, answer, new_project
from zipopt.forms.reader import form_rows

CLIENTS = 20
ROUNDS = 10
LONG_FORM_LINES = 10_000
MOST_TRIES = 200
ORDER = {"lines": PAMIR, "availability": 0.95}


class Stopwatch:
    def __init__(self) -> None:
        self.seconds: dict[str, list[float]] = defaultdict(list)

    def request(
        self, label: str, client: httpx.Client, method: str, path: str, body: object = None
    ) -> httpx.Response:
        started = time.perf_counter()
        response = client.request(method, path, json=body)
        self.seconds[label].append(time.perf_counter() - started)
        return response

    def show(self) -> None:
        print(f"{'':26}{'requests':>9}{'median, ms':>12}{'95 %, ms':>10}")
        for label, seconds in self.seconds.items():
            median, late = statistics.median(seconds), sorted(seconds)[int(0.95 * len(seconds))]
            print(f"{label:26}{len(seconds):9}{1000 * median:12.0f}{1000 * late:10.0f}")


def work(name: str, client: httpx.Client, own: str, shared: str, watch: Stopwatch) -> int:
    """One client's rounds. Returns how many conflicts it met."""
    conflicts, pauses = 0, random.Random(name)
    for base in range(1, ROUNDS + 1):
        kit = answer(watch.request("optimise 30 lines", client, "POST", "/api/optimize", ORDER))
        assert kit["cost"] == PAMIR_OPTIMUM
        save = {"name": name, "lines": PAMIR, "result": kit, "base_revision": base}
        answer(watch.request("save", client, "PUT", own, save))
        for tries in itertools.count(1):
            seen = answer(watch.request("open", client, "GET", shared))
            lines = [*seen["lines"], {"name": f"{name} {base}"}]
            save = {"name": "Shared", "lines": lines, "base_revision": seen["revision"]}
            saved = watch.request("save to the shared project", client, "PUT", shared, save)
            if saved.status_code != 409 or tries == MOST_TRIES:
                break
            conflicts += 1
            time.sleep(pauses.uniform(0, 0.2))
        answer(saved)
    return conflicts


def crowd(service: RunningService, tokens: dict[str, str]) -> None:
    clients = {name: service.client(token) for name, token in tokens.items()}
    own = {name: new_project(client, name) for name, client in clients.items()}
    owner, watch = next(iter(clients.values())), Stopwatch()
    shared = new_project(owner, "Shared", lines=[])
    for name in clients:
        answer(owner.put(f"{shared}/shares/{name}", json={"role": "editor"}))
    job = owner.post("/api/simulate?background=true", json=ENDLESS).headers["Location"]
    wait_for(lambda: answer(owner.get(job))["stage"])
    answer(owner.post("/api/optimize", json=ORDER))  # the workers' start-up is not timed

    started = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as pool:
        conflicts = sum(pool.map(lambda n: work(n, clients[n], own[n], shared, watch), clients))
    elapsed = time.perf_counter() - started

    service.kill()
    service.start()
    expected = [f"{name} {base}" for name in clients for base in range(1, ROUNDS + 1)]
    assert sorted(line["name"] for line in answer(owner.get(shared))["lines"]) == sorted(expected)
    assert all(answer(clients[name].get(own[name]))["revision"] == ROUNDS + 1 for name in clients)
    print(f"{CLIENTS} clients, {ROUNDS} rounds each: {elapsed:.1f} s, no error.")
    print(f"Saves kept: all {2 * len(expected)}. Conflicts reported: {conflicts}.")
    watch.show()


def alone(client: httpx.Client) -> None:
    answer(client.post("/api/optimize", json=ORDER))
    watch, long_form = Stopwatch(), form_rows(random_form(LONG_FORM_LINES))
    for lines in (PAMIR, long_form):
        for _repeat in range(5):
            size, order = f"{len(lines):,} lines", ORDER | {"lines": lines}
            kit = answer(watch.request(f"optimise {size}", client, "POST", "/api/optimize", order))
            order["stock"] = [line["stock"] + 1 for line in kit["lines"]]
            answer(watch.request(f"evaluate {size}", client, "POST", "/api/evaluate", order))
            save = {"name": "Long", "lines": lines, "result": kit}
            saved = answer(
                watch.request(f"save {size}", client, "POST", "/api/projects", save), 201
            )
            answer(watch.request(f"open {size}", client, "GET", f"/api/projects/{saved['id']}"))
    print("\nOne client:")
    watch.show()


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder) / "data"
        tokens = add_accounts(data, *(f"client{number}" for number in range(CLIENTS)))
        with RunningService(data) as service:
            crowd(service, tokens)
            alone(service.client(tokens["client0"]))


if __name__ == "__main__":
    main()
