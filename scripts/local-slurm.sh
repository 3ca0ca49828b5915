#!/usr/bin/env bash
# Runs a command beside a Slurm of one node, which lives only as long as the command does.
# Usage, as root: scripts/local-slurm.sh COMMAND [ARGUMENT]...
#
# Everything runs in namespaces of its own. The network has only a loopback, so no port is taken or open to others,
# and when the command ends the kernel ends every daemon and job. It needs Debian's slurm-wlm, munge and iproute2.
set -euo pipefail

if [ "${1-}" != --inside ]; then
  state=$(mktemp -d)
  unshare --net --uts --pid --mount-proc --kill-child bash "$0" --inside "$state" "$@" <&0 &
  trap 'jobs -pr | xargs -r kill -KILL; rm -rf "$state"' EXIT
  wait $!
  exit
fi
state=$2
shift 2
PATH=$PATH:/usr/sbin:/sbin

hostname localhost
ip link set lo up
# The resolver gives no IPv4 address to a machine that has none but 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

chmod 755 "$state"
mkdir "$state/controller" "$state/node"
(umask 077 && head -c 1024 /dev/urandom >"$state/munge.key")
# hwloc would try to open every X display.
export HWLOC_COMPONENTS=-gl
export SLURM_CONF=$state/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=local
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
PlugStackConfig=$state/plugstack.conf
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
MessageTimeout=60
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES State=UP
CONF

# Waits up to a minute for a command to succeed.
await() {
  for _ in $(seq 600); do
    if "$@" >/dev/null 2>&1; then return; fi
    sleep 0.1
  done
  echo "Slurm did not start:" >&2
  tail -n 20 "$state"/*.log >&2
  exit 1
}
is_idle() { [ "$(sinfo --noheader --format=%t)" = idle ]; }
is_listening() { [ -n "$(ss --no-header --listening --tcp 'sport = 6817')" ]; }

munged --foreground --key-file="$state/munge.key" --socket="$state/munge.socket" \
  --pid-file="$state/munged.pid" --seed-file="$state/munged.seed" >"$state/munged.log" 2>&1 &
await munge --no-input --socket="$state/munge.socket"
slurmctld -D >"$state/slurmctld.log" 2>&1 &
await is_listening
slurmd -D -N localhost >"$state/slurmd.log" 2>&1 &
await is_idle

"$@"
