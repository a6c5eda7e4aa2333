"""Forms and accounts that the service's tests share."""

from tests.support import DATA, read_rows
from zipopt.service.archive.accounts import Accounts
from zipopt.service.archive.database import Database

PASSWORD = "correct horse"
PAMIR_FILE = DATA / "rd_layout.csv"
PAMIR_OPTIMUM = 1_914_000
PAMIR = [
    {key: cell if key == "name" else float(cell) for key, cell in row.items()}
    for row in read_rows("pamir1.csv")
]
LINE = {
    "name": "Relay",
    "quantity": 4,
    "rate_per_1e6h": 250,
    "unit_cost": 100,
    "strategy": 3,
    "time_h": 1000,
}
# No simulation reaches this precision, so it runs until it is stopped.
ENDLESS = {"lines": [LINE | {"stock": 1}], "precision": 1e-9, "time_limit": 1000}


def add_accounts(data, *names):
    """Each account's API token."""
    accounts = Accounts(Database(data))
    for name in names:
        accounts.add(name, PASSWORD)
    return {name: accounts.add_token(name, "tests") for name in names}


def answer(response, status=200):
    assert response.status_code == status, response.text
    return response.json()


def new_project(client, name="Project", **content):
    """Its path."""
    created = client.post("/api/projects", json={"name": name, "lines": [LINE], **content})
    return f"/api/projects/{answer(created, 201)['id']}"
