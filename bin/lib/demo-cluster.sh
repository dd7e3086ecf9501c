# shellcheck shell=bash
# The steps of bin/demo --cluster. Source this after demo.sh.

declare -A hosts

# Makes the other functions act on that host.
at() {
  host=${hosts[$1]}
  # shellcheck disable=SC2034 # show prints it
  prompt=$1
}

demo_cluster() {
  local name number=11
  for name in host-a host-b; do
    start_host
    hosts[$name]=$host
    "${lab:?}/wire" "${hosts[host-a]}" "$host" $((number++))
    at "$name"
    start_daemon
  done
  join_hosts
  share_a_network
  lose_the_server
}

join_hosts() {
  act "Two commands make a cluster"
  local token
  at host-a
  printf 'host-a$ netmoor cluster init --node host-a\n'
  token=$(on_host netmoor cluster init --node host-a) || fail "that command failed"
  at host-b
  show netmoor cluster join "$token" --node host-b
}

share_a_network() {
  act "A network that one host creates appears on both"
  at host-a
  show docker network create -d netmoor --ipam-driver netmoor --subnet 10.42.0.0/16 -o across=vxlan mesh
  show docker run -d --name db --network mesh --label 'netmoor.allow=5432 from web' busybox serve db 5432
  at host-b
  check "host-b has the network" on_host docker network inspect mesh
  show docker run -d --name web --network mesh --label netmoor.links=db:database busybox sleep 600
  show docker run -d --name stranger --network mesh busybox sleep 600
  check "web on host-b reaches db on host-a, by name" web_reaches_db
  check "a stranger on host-b cannot" not on_host docker exec stranger timeout 1 nc "$(at host-a && address_of db)" 5432
  show netmoor why web db:5432
  show netmoor status
}

lose_the_server() {
  act "Traffic needs neither the daemon nor etcd"
  at host-a
  signal_daemon KILL
  on_host pkill -KILL --exact etcd
  at host-b
  check "host-b reports that etcd is down" not on_host netmoor status
  check "web still reaches db" web_reaches_db
  at host-a
  start_daemon
  at host-b
  check "host-b has no problem any more" on_host netmoor status
  check "web still reaches db" web_reaches_db
}
