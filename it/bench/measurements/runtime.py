"""What netmoor-runtime adds to the time that Docker takes to start a container."""
from harness.figures import Row, Samples, interleaved
from harness.host import RUNTIME, Host
from harness.newcomers import COMMAND, PORT, SETTINGS

WARM_UP = 20
ROUNDS = 100


def starter(host, runtime, settings):
    def start(number):
        name = f"new{number}"
        took = host.docker.run(name, settings, command=[*COMMAND, name, "answers"], runtime=runtime)
        if settings:
            host.require_answer(PORT, name)
        host.docker.remove(name)
        host.netmoor.await_converged(containers=1)
        return took

    return start


def measure():
    with Host(*RUNTIME) as host:
        host.netmoor.start()
        host.docker.run_background(1, ports_each=1)
        starters = [starter(host, runtime, settings) for settings in (None, SETTINGS) for runtime in ("netmoor", "runc")]
        plain, plain_runc, held, held_runc = map(Samples, interleaved(ROUNDS, *starters, warm_up=WARM_UP))
    return [Row("Start without settings", plain, "With runc", plain_runc, plain.over(plain_runc), at_most=1.1),
            Row("Start with settings", held, "With runc", held_runc, held.over(held_runc), at_most=1.25)]
