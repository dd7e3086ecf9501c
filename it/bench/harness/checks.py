"""Checks that the measured operation worked, because a sample is valid only then."""
import time


class Broken(Exception):
    pass


def require(condition, complaint):
    if not condition:
        raise Broken(complaint)


def eventually(attempt, what, patience=60):
    """Repeats until the result is true, and returns it."""
    deadline = time.monotonic() + patience
    while True:
        try:
            result = attempt()
        except (OSError, Broken) as failure:
            result, reason = None, failure
        else:
            reason = result
        if result:
            return result
        require(time.monotonic() < deadline, f"waited {patience} s for {what}: {reason}")
        time.sleep(0.02)
