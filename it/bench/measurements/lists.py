"""Loading a list of 100,000 blocks, compared with nft -f."""
import ipaddress
import random
import time

from harness.checks import require
from harness.figures import MILLISECONDS, Row, Samples, interleaved
from harness.host import Host

BLOCKS = 100_000
ROUNDS = 7


def public_list(seed):
    """Like a public list, it has mostly single addresses, some IPv6, and blocks that contain other entries."""
    draw = random.Random(seed)
    blocks = []
    for _ in range(BLOCKS):
        if draw.random() < 0.05:
            blocks.append(ipaddress.ip_network((2 << 124 | draw.getrandbits(124), draw.choice([32, 48, 64, 128])), False))
        else:
            length = draw.choices([32, 24, draw.randint(16, 31)], [70, 20, 10])[0]
            blocks.append(ipaddress.ip_network((draw.randrange(11 << 24, 100 << 24), length), False))
    return blocks


def nft_script(blocks):
    sets = [f"set list{version} {{ type ipv{version}_addr; flags interval; auto-merge; elements = {{ "
            + ",\n".join(str(block) for block in blocks if block.version == version) + " } }" for version in (4, 6)]
    return "table inet peer {\n" + "\n".join(sets) + "\n}\n"


def measure():
    with Host() as host:
        file = host.directory / "policy/abusers.txt"
        script = host.directory / "policy/peer.nft"
        file.write_text("")
        host.docker.run("web")
        host.netmoor.start(lists={"abusers": {"file": file.name}},
                           containers=[{"match": {"name": "web"}, "deny": ["any from @abusers"]}])
        changes = host.netmoor.changes()

        def replace(blocks):
            draft = file.with_suffix(".new")
            draft.write_text("# Abusers\n" + "".join(f"{block} ; entry {number}\n" for number, block in enumerate(blocks)))
            signalled = host.run("sh", "-c", f"mv {draft} {file}; date +%s.%N; kill -HUP {host.netmoor.pid}")
            took = changes.time_of("list @abusers", action="replace") - float(signalled)
            host.netmoor.await_converged()
            return took

        def load(number):
            blocks = public_list(number)
            took = replace(blocks)
            held = host.run("nft", "list", "set", "inet", "netmoor", "list_blocks4_abusers").count(" . ")
            require(held > BLOCKS // 2, f"the kernel has only {held} blocks")
            small_changes.append(replace(blocks[100:]))
            replace([])
            return took

        def load_with_nft(number):
            script.write_text(nft_script(public_list(number)))
            time.sleep(1)  # The kernel frees the previous round's elements in the background.
            return host.timed("unshare", "--net", "nft", "-f", script)[0]

        small_changes = []
        ours, theirs = (Samples(values, MILLISECONDS) for values in interleaved(ROUNDS, load, load_with_nft))
        changed = Samples(small_changes, MILLISECONDS)
        return [Row("Load a list of 100,000 blocks", ours, "`nft -f`", theirs, ours.over(theirs), at_most=2),
                Row("Remove 100 blocks from it", changed, "`nft -f` of all", theirs, changed.over(theirs))]
