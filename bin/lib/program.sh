# shellcheck shell=bash
# Builds and starts the program. Sourced after machine.sh.

jar=${root:?}/reconciler/target/netmoor.jar
archive=${jar%.jar}.jsa
java=${JAVA_HOME:+$JAVA_HOME/bin/}java

need_build_tools() {
  need "${java}c=default-jdk-headless" mvn=maven
}

is_built() {
  local sources=("$root"/pom.xml "$root"/{model,policies,actuators,store,reconciler}/{pom.xml,src/main})
  [[ -f $jar && -d ${jar%/*}/lib && -z $(find "${sources[@]}" -newer "$jar" -print -quit 2>/dev/null) ]]
}

has_archive() {
  local part
  for part in "$jar" "${jar%/*}"/lib/netmoor-*.jar; do
    [[ $archive -nt $part ]] || return
  done
}

build_if_stale() {
  is_built && return
  need_build_tools
  (
    cd "$root" && exec 9<. && flock 9 || exit
    is_built && exit
    say "Building netmoor"
    mvn -B -ntp -Dquick -DskipTests package -pl reconciler -am </dev/null >&2 9<&- || exit
    # Maven leaves the jar alone when only another module changed.
    touch "$jar"
  ) || die "the build failed; Maven's reason is above."
}

# exec_netmoor ARGUMENT...: execs the program through the same launcher that the packages use.
exec_netmoor() {
  NETMOOR_HOME=${jar%/*} exec "$root/packaging/src/home/netmoor" "$@"
}
