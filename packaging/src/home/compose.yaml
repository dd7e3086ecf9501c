# netmoor as a container beside those that it manages.
name: netmoor

services:
  netmoor:
    image: ${NETMOOR_IMAGE:-netmoor}
    pull_policy: never
    container_name: netmoor
    restart: always
    network_mode: host
    pid: host
    userns_mode: host
    read_only: true
    environment:
      NETMOOR_DOCKER_HOST: unix:///run/docker.sock
      # dockerd asks for its network drivers before it starts any container. Be one only if it has live-restore.
      NETMOOR_PLUGIN_SOCKET: ${NETMOOR_PLUGIN_SOCKET:-off}
    # Those of the systemd unit, but for SYS_MODULE: the image has no modules to load.
    cap_drop: [ALL]
    cap_add: [NET_ADMIN, SYS_ADMIN, SYS_PTRACE, NET_RAW, NET_BIND_SERVICE, DAC_OVERRIDE, LEASE, KILL, SETUID, SETGID]
    security_opt:
      - no-new-privileges
      # Docker's defaults forbid writing to /proc/sys/net, and looking into other containers' processes.
      - systempaths=unconfined
      - apparmor=unconfined
      - label=disable
    tmpfs: [/tmp]
    volumes:
      # The directory and not the sockets of dockerd and D-Bus, which a restart of either replaces.
      - /run:/run
      # The containers' hosts and resolv.conf files, where Docker says that they are.
      - ${DOCKER_DATA_ROOT:-/var/lib/docker}/containers:${DOCKER_DATA_ROOT:-/var/lib/docker}/containers
      - /etc/netmoor:/etc/netmoor:ro
      - /var/lib/netmoor:/var/lib/netmoor
    healthcheck:
      test:
        - CMD
        - bash
        - -c
        - >-
          exec 3<>/dev/tcp/127.0.0.1/9416 && printf 'GET /healthz HTTP/1.0\r\nHost: localhost\r\n\r\n' >&3 &&
          read -r _ status _ <&3 && ((status == 200))
      start_period: 1m
