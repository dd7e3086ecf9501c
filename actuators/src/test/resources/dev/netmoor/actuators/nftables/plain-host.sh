# shellcheck shell=sh
# Makes the test's own namespace into a router with no rules, so that only netmoor's can stop a packet:
#
#   client 192.0.2.2 --- 192.0.2.1 host --- br0 --- web 172.17.0.2, peer 172.17.0.3
#                                       \-- br1 --- db 172.18.0.2

mount -t tmpfs tmpfs /run
echo 1 | tee /proc/sys/net/ipv4/ip_forward /proc/sys/net/ipv6/conf/all/forwarding
echo 0 >/proc/sys/net/ipv6/conf/default/accept_dad

gateway() { # device, IPv4 prefix, IPv6 prefix
    ip address add "$2.1/24" dev "$1"
    ip address add "$3::1/64" dev "$1" nodad
}

namespace() { # name, IPv4 prefix, IPv6 prefix, number
    ip netns add "$1"
    ip link add "$1" up type veth peer name eth0 netns "$1"
    nsenter --net="/run/netns/$1" sh -ec "
        echo 1 >/proc/sys/net/ipv4/conf/eth0/route_localnet
        echo 0 >/proc/sys/net/ipv6/conf/eth0/accept_dad
        ip -batch -" <<END
link set lo up
link set eth0 up
address add $2.$4/24 dev eth0
address add $3::$4/64 dev eth0 nodad
route add default via $2.1
route add default via $3::1
END
}

ip link add br0 up address 02:00:00:00:00:17 type bridge mcast_snooping 0
ip link add br1 up address 02:00:00:00:00:18 type bridge mcast_snooping 0
gateway br0 172.17.0 fd00:17
gateway br1 172.18.0 fd00:18
namespace client 192.0.2 2001:db8 2
gateway client 192.0.2 2001:db8
ip route add default via 192.0.2.2
ip route add default via 2001:db8::2
namespace web 172.17.0 fd00:17 2
namespace peer 172.17.0 fd00:17 3
namespace db 172.18.0 fd00:18 2
ip link set web master br0
ip link set peer master br0
ip link set db master br1

# The kernel takes up to a second to see that a new device has a carrier. It then gives it a link-local address.
await_carrier() { # device, options of ip
    device=$1
    shift
    until ip "$@" -6 address show dev "$device" scope link -tentative | grep -q fe80; do sleep 0.1; done
}
for name in client web peer db; do
    await_carrier $name
    await_carrier eth0 -n $name
done
await_carrier br0
await_carrier br1
