# shellcheck shell=bash
# Functions for bin/demo, which start a test host and the daemon, show commands and check results. Source this after
# machine.sh.

lab=${root:?}/it/lab
host=
keepers=()
lifelines=()

# Sets `host`. A host exists until its standard input closes, and this shell holds the other end of that pipe.
start_host() {
  local line replies pipe
  say "Starting a private dockerd, cut off from this machine's network"
  host=
  pipe=$(mktemp -u)
  mkfifo -m 600 "$pipe"
  exec {lifeline}> >(exec setsid "$lab/host" up >"$pipe" 2>&1)
  keepers+=($!) lifelines+=("$lifeline")
  trap stop_hosts EXIT
  exec {replies}<"$pipe"
  rm "$pipe"
  while IFS= read -r line; do
    if [[ -f $line/environment ]]; then
      host=$line
      return
    fi
    printf '%s\n' "$line" >&2
  done <&"$replies"
  exit 2
}

close_lifelines() {
  for lifeline in "${lifelines[@]}"; do
    exec {lifeline}>&-
  done
}

stop_hosts() {
  close_lifelines
  # Until a host is up, it may be busy downloading instead of watching its input.
  [[ $host ]] || kill -- "-${keepers[-1]}" 2>/dev/null || true
  wait "${keepers[@]}" || true
}

keep_host() {
  # shellcheck disable=SC2016 # for the inner shell
  setsid --fork sh -c 'echo $$ >"$0"; exec sleep infinity' "$host/holder" </dev/null 1>&"$lifeline" 2>/dev/null
  "$lab/bin/await-success" 10 test -s "$host/holder"
  trap - EXIT
  cat <<TEXT
The host is still running. For a shell on it, with docker, netmoor and on-client:
    sudo $lab/host enter $host bash --norc
To remove it and all that is in it:
    sudo kill $(<"$host/holder")
TEXT
}

# A daemon that inherited a lifeline would keep its own host alive for ever.
on_host() (
  close_lifelines
  exec "$lab/host" enter "$host" "$@" </dev/null
)

start_daemon() {
  printf '%s$ netmoor daemon &\n' "${prompt:-}"
  # shellcheck disable=SC2016 # for the inner shell
  on_host sh -c 'PATH=$PATH:$LAB_CACHE/cluster/usr/bin netmoor daemon >>netmoor.log 2>&1 & echo $! >netmoor.pid'
  check "netmoor is ready" daemon_is_ready
}

daemon_is_ready() {
  on_host curl --fail --silent --show-error --max-time 2 http://127.0.0.1:9416/readyz
}

signal_daemon() {
  on_host kill -s "$1" "$(<"$host/netmoor.pid")"
}

act() {
  printf '\n== %s\n\n' "$1"
}

indent() {
  sed 's/^/    /'
}

# show COMMAND...: runs it on the host, as if typed there.
show() {
  local word typed=
  for word; do
    [[ $word == *' '* ]] && word="'$word'"
    typed+=" $word"
  done
  printf '%s$%s\n' "${prompt:-}" "$typed"
  on_host "$@" 2>&1 | indent || fail "that command failed"
}

# check CLAIM COMMAND...: retries the command for up to a minute, and prints the claim when it succeeds.
check() {
  local output deadline=$((SECONDS + 60))
  until output=$("${@:2}" 2>&1); do
    ((SECONDS < deadline)) || fail "$1"$'\n'"$output"
    sleep 0.1
  done
  printf 'ok: %s\n' "$1"
}

not() {
  ! "$@"
}

fail() {
  printf 'FAILED: %s\n' "$1" >&2
  tail -n 30 "$host"/{netmoor,dockerd}.log >&2
  exit 1
}
