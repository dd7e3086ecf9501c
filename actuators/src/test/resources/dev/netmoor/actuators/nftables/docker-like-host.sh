# shellcheck shell=sh
# Makes the test's own namespace into a host with rules like Docker 28's, at their strictest (icc off):
#
#   client 192.0.2.2 --- 192.0.2.1 host --- br0 --- web 172.17.0.2, peer 172.17.0.3
#                                       \-- br1 --- db 172.18.0.2

mount -t tmpfs tmpfs /run
echo 1 | tee /proc/sys/net/ipv4/ip_forward /proc/sys/net/ipv6/conf/all/forwarding
echo 0 | tee /proc/sys/net/ipv4/conf/all/rp_filter /proc/sys/net/ipv4/conf/default/rp_filter
echo 0 >/proc/sys/net/ipv6/conf/default/accept_dad

gateway() { # device, IPv4 prefix, IPv6 prefix
    ip address add "$2.1/24" dev "$1"
    ip address add "$3::1/64" dev "$1" nodad
}

# A namespace's loopback device stays down, so that it sends packets for 127.0.0.1 to the host.
namespace() { # name, IPv4 prefix, IPv6 prefix, number
    ip netns add "$1"
    ip link add "$1" up type veth peer name eth0 netns "$1"
    nsenter --net="/run/netns/$1" sh -ec "
        echo 1 >/proc/sys/net/ipv4/conf/eth0/route_localnet
        echo 0 >/proc/sys/net/ipv6/conf/eth0/accept_dad
        ip link set eth0 up
        ip address add $2.$4/24 dev eth0
        ip address add $3::$4/64 dev eth0 nodad
        ip route add default via $2.1
        ip route add default via $3::1"
}

ip link add br0 up address 02:00:00:00:00:17 type bridge mcast_snooping 0
ip link add br1 up address 02:00:00:00:00:18 type bridge mcast_snooping 0
gateway br0 172.17.0 fd00:17
gateway br1 172.18.0 fd00:18
namespace client 192.0.2 2001:db8 2
gateway client 192.0.2 2001:db8
namespace web 172.17.0 fd00:17 2
namespace peer 172.17.0 fd00:17 3
namespace db 172.18.0 fd00:18 2
ip link set web master br0
ip link set peer master br0
ip link set db master br1
echo 1 >/proc/sys/net/ipv4/conf/br0/route_localnet

# These addresses are spoofed, for the tests of the loopback guard and of isolation exceptions.
ip -n peer address add 127.0.0.9/32 dev eth0
ip -n web address add 172.17.0.9/24 dev eth0
ip -n client address add 172.17.0.9/32 dev eth0

rules() { # program, br0's subnet, br1's subnet
    $1 -P FORWARD DROP
    $1 -N DOCKER-USER
    $1 -A DOCKER-USER -j RETURN
    $1 -A FORWARD -j DOCKER-USER
    $1 -A FORWARD -i br+ -o client -j ACCEPT
    $1 -t raw -A PREROUTING -d "$2" ! -i br0 -j DROP
    $1 -t raw -A PREROUTING -d "$3" ! -i br1 -j DROP
    $1 -t nat -A POSTROUTING -s "$2" ! -o br0 -j MASQUERADE
    $1 -t nat -A POSTROUTING -s "$3" ! -o br1 -j MASQUERADE
}
rules iptables-nft 172.17.0.2/31 172.18.0.2/31
rules ip6tables-nft fd00:17::2/127 fd00:18::2/127
ip6tables-nft -A FORWARD -i br0 -o br0 -p icmpv6 -j ACCEPT

# The kernel takes up to a second to see that a new device has a carrier.
for device in client web peer db br0 br1; do
    until ip -6 address show dev $device scope link -tentative | grep -q fe80; do sleep 0.1; done
done
