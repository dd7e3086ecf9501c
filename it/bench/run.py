"""Runs measurements, and prints their figures as a Markdown table. bin/bench starts it.

The exit status is 0 if all that was measured worked, whether or not it met its target.
"""
import argparse
import importlib
import signal
import sys
import time
import traceback

from harness import figures

NAMES = ["converge", "scale", "nodes", "start", "range", "scattered", "repair", "traffic", "firewall", "lists",
         "vxlan", "dns", "idle", "status", "offline", "window", "runtime"]
MEASUREMENTS = {name: importlib.import_module(f"measurements.{name}") for name in NAMES}


def chosen_names():
    listing = "\n".join(f"  {name:10} {module.__doc__.splitlines()[0]}" for name, module in MEASUREMENTS.items())
    parser = argparse.ArgumentParser(
        prog="sudo bin/bench", formatter_class=argparse.RawDescriptionHelpFormatter,
        description="Measures netmoor beside its peers. NETMOOR_LAB_ENGINES picks the engine.",
        epilog=f"measurements:\n{listing}")
    parser.add_argument("names", nargs="*", metavar="NAME", help="a measurement; by default, all")
    names = parser.parse_args().names
    for name in names:
        if name not in MEASUREMENTS:
            parser.error(f"there is no measurement '{name}'; choose from {', '.join(NAMES)}")
    return names or NAMES


def main():
    names = chosen_names()
    # Test hosts end with this process, however it ends.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    rows, failed = [], []
    for name in names:
        print(f"==> {name}", end=" ", file=sys.stderr, flush=True)
        began = time.monotonic()
        try:
            rows += [(name, row) for row in MEASUREMENTS[name].measure()]
        except Exception:
            traceback.print_exc()
            failed.append(name)
        print(f"({time.monotonic() - began:.0f} s)", file=sys.stderr)
    print(figures.table(rows))
    if failed:
        sys.exit(f"These did not work, and have no figures: {', '.join(failed)}")


main()
