"""The time from Docker's start event to convergence, compared with Docker's time to start the container."""
from floors.follower import Follower
from harness.figures import Row, Samples, interleaved
from harness.host import Host
from harness.newcomers import Newcomers

WARM_UP = 20
ROUNDS = 100


def measure():
    with Host() as host, Host() as bare:
        host.docker.run_background(1, ports_each=1)
        host.netmoor.start()
        rounds = interleaved(ROUNDS, Newcomers(host).start, Follower(bare).start, warm_up=WARM_UP)
        host.require_answer(10000, "app0")
    (theirs, ours, since_connect), (their_other, least) = (map(Samples, zip(*pairs)) for pairs in rounds)
    peer = "Docker's start"
    return [
        Row("Event to converged, median", ours, peer, theirs, ours.median / theirs.median, at_most=0.05),
        Row("Event to converged, p99", ours, peer, theirs, ours.tail / theirs.median, at_most=0.15),
        Row("From the connect event instead", since_connect, peer, theirs, since_connect.median / theirs.median),
        Row("From the start event, by a script", least, peer, their_other, least.median / their_other.median),
    ]
