"""The offline diff of 10,000 containers, compared with that of 1,000."""
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

from harness.checks import require
from harness.figures import MEBIBYTES, SECONDS, Row, Samples, interleaved
from harness.host import LAB

# A Compose file may have 1 MiB.
SERVICES_IN_A_FILE = 1000


def part_of_project(size, first):
    """Each service publishes a port, links to the next, and admits the one before."""
    services = {f"app{number}": {"image": "busybox", "labels": {
        "netmoor.publish": f"{10000 + number}:80",
        "netmoor.links": f"app{(number + 1) % size}",
        "netmoor.allow": f"80 from app{(number - 1) % size}"}} for number in range(first, first + SERVICES_IN_A_FILE)}
    networks = {"default": {"ipam": {"config": [{"subnet": "10.20.0.0/16"}]}}} if first == 0 else {}
    return json.dumps({"name": "shop", "services": services, "networks": networks}, indent=1)


def diff(directory, size):
    """The seconds that the whole process takes, and the most that it has resident."""
    options, plan = ["--fail-on", "problems"], directory / "plan"
    for first in range(0, size, SERVICES_IN_A_FILE):
        compose = directory / f"compose-{first}.yaml"
        compose.write_text(part_of_project(size, first))
        options += ["--compose", compose]
    with plan.open("w") as output:
        began = time.perf_counter()
        process = subprocess.Popen([LAB / "bin/netmoor", "diff", *options], stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        took = time.perf_counter() - began
    text = plan.read_text()
    require(status == 0 and text.count("+ port ") == size, f"the plan is wrong: {text[-1000:]}")
    return took, usage.ru_maxrss * 1024


def measure():
    with tempfile.TemporaryDirectory() as name:
        large, small = interleaved(3, lambda _: diff(Path(name), 10_000), lambda _: diff(Path(name), 1000))
    rows = []
    for index, (what, unit) in enumerate([("time", SECONDS), ("memory", MEBIBYTES)]):
        ours, theirs = (Samples([run[index] for run in runs], unit) for runs in (large, small))
        rows.append(Row(f"Offline diff of 10,000 containers, {what}", ours, "Of 1,000", theirs,
                        ours.median / theirs.median, at_most=12))
    return rows
