"""What a packet's path costs with netmoor's rules taken out."""
import json


def empty_hooks(host):
    """Stops netmoor, and takes the rules out of the chains that every packet passes. The NAT chains keep theirs."""
    host.netmoor.stop()
    host.run("iptables", "--insert", "FORWARD", "--jump", "ACCEPT")
    chains = [item["chain"] for item in json.loads(host.run("nft", "--json", "list", "chains"))["nftables"][1:]]
    host.run("nft", ";".join(f"flush chain {chain['family']} netmoor {chain['name']}" for chain in chains
                             if chain["table"] == "netmoor" and chain.get("type") == "filter"))


def keep_only_port_rules(host):
    """Stops netmoor, and leaves only the NAT rules, the mark that passes Docker's filter, and the guard for loopback."""
    host.netmoor.stop()
    host.run("nft", "flush chain inet netmoor raw_from_containers; delete table inet netmoor_flows")
