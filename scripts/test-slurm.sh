#!/usr/bin/env bash
# Runs a sweep through a real one-node Slurm cluster, and compares it with a local sweep.
# The cluster has no authentication, so it lives in a network namespace of its own, in which
# both ends of a veth pair lie: it can reach nothing, and nothing can reach it. Needs root.
set -euo pipefail

repository=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
if [[ $(uname) != Linux || $(id -u) != 0 ]]; then
  echo 'test:slurm needs root on Linux, to make a network namespace.' >&2
  exit 2
fi

if ! type slurmctld slurmd sbatch ip &>/dev/null; then
  echo 'Installing slurmctld, slurmd, slurm-client and iproute2.'
  apt-get -qq -o DPkg::Lock::Timeout=600 update
  DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600 install -y \
    --no-install-recommends slurmctld slurmd slurm-client iproute2 >/dev/null
fi

namespace=stepsmith-slurm-$$
address=10.213.0.1
cluster=$(mktemp -d)
daemons=()
passed=0

inside() { ip netns exec "$namespace" "$@"; }

# Every process in the namespace was started by this script or by its daemons.
clean_up() {
  local status=$?
  set +e
  if ((status != 0)); then
    tail -n 15 "$cluster"/*.log "$cluster"/*/*.shards/*.log >&2 2>/dev/null
    echo "$passed passed, 1 failed"
  fi
  ((${#daemons[@]} > 0)) && kill "${daemons[@]}" 2>/dev/null
  for _ in {1..50}; do
    [[ -z $(ip netns pids "$namespace" 2>/dev/null) ]] && break
    sleep 0.1
  done
  ip netns pids "$namespace" 2>/dev/null | xargs -r kill -KILL
  wait
  ip netns delete "$namespace" 2>/dev/null
  cd / && rm -rf "$cluster"
  exit "$status"
}
trap clean_up EXIT
trap 'exit 130' INT TERM HUP

# Name lookup fails with loopback alone, so the node gets an address on a veth.
ip netns add "$namespace"
inside ip link set lo up
inside ip link add node0 type veth peer name node1
inside ip address add "$address/32" dev node0
inside ip link set node0 up
inside ip link set node1 up

# Settings meant for another cluster must not steer this one.
unset "${!SLURM_@}" "${!SBATCH_@}" "${!SQUEUE_@}" "${!SINFO_@}" "${!SCANCEL_@}" "${!SCONTROL_@}"
export SLURM_CONF=$cluster/slurm.conf
mkdir "$cluster/state" "$cluster/spool"
cat >"$SLURM_CONF" <<CONF
ClusterName=stepsmith
SlurmctldHost=$(hostname -s)($address)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize=8
StateSaveLocation=$cluster/state
SlurmdSpoolDir=$cluster/spool
SlurmctldPidFile=$cluster/slurmctld.pid
SlurmdPidFile=$cluster/slurmd.pid
NodeName=node NodeHostname=$(hostname -s) NodeAddr=$address CPUs=2
PartitionName=main Nodes=node Default=YES State=UP
CONF
# slurmd wants to know the kind of control groups, though this cluster uses none.
echo 'CgroupPlugin=cgroup/v1' >"$cluster/cgroup.conf"

ip netns exec "$namespace" slurmctld -D -c &>"$cluster/slurmctld.log" &
daemons+=($!)
ip netns exec "$namespace" slurmd -D -N node &>"$cluster/slurmd.log" &
daemons+=($!)

await() {
  local deadline=$((SECONDS + 180))
  until "$1"; do
    ((SECONDS < deadline)) || { echo "Gave up waiting for $1." >&2 && exit 1; }
    kill -0 "${daemons[0]}" && kill -0 "${daemons[1]}" || exit 1
    sleep 0.5
  done
}
node_is_idle() { [[ $(inside sinfo --noheader --format=%T 2>/dev/null) == idle ]]; }
queue_is_empty() { local jobs && jobs=$(inside squeue --noheader) && [[ -z $jobs ]]; }
check() {
  "${@:2}" || { echo "not ok: $1" >&2 && exit 1; }
  echo "ok: $1"
  passed=$((passed + 1))
}
await node_is_idle

# A folder and a value that a shell, or Slurm's file patterns, would misread if they were not quoted.
work="$cluster/it's 100%a \$HOME"
mkdir "$work"
cd "$work"
cp "$repository/spec/rosenzweig-macarthur.yaml" 'my model.yaml'
sweep() {
  inside node "$repository/dist/generator/cli/main.js" sweep 'my model.yaml' --until 200 \
    --vary c=0:1.5:31 --vary d=0.1:0.5:20 --set 'a=(1 + 3) * 0.5' "$@"
}

sweep --out local.csv
sweep --out whole.csv --plot whole.svg --slurm 3
await queue_is_empty
check 'the Slurm sweep gives the same file as a local one' cmp local.csv whole.csv
check 'the merge job draws the plot' grep -q '<svg' whole.svg

# The array is held, so that one shard can be cancelled before it starts.
sweep --out broken.csv --slurm 3 --at-once 1 --sbatch=--hold 2>&1 | tee submitted.txt
array=$(sed -n 's/^Submitted .* as job \([0-9]*\)\.$/\1/p' submitted.txt)
merge=$(sed -n 's/^Job \([0-9]*\) will merge.*/\1/p' submitted.txt)
check 'the array has its limit' grep -q 'ArrayTaskThrottle=1' <(inside scontrol show job "$array")
check 'queued shards are not submitted again' \
  grep -q "job $array still has shards" <(sweep --out broken.csv --slurm 3 2>&1)
inside scancel "${array}_2"
inside scontrol release "${array}_1,${array}_3,$merge"
await queue_is_empty
check 'a missing shard is named' grep -q 'shard 2 of 3 is not finished' broken.csv.shards/merge.log
check 'nothing is merged without it' test ! -e broken.csv

sweep --out broken.csv --slurm 3 2>&1 | tee submitted.txt
check 'the same command submits only that shard' grep -q '^Submitted shard 2 of 3' submitted.txt
await queue_is_empty
check 'the file is then the same as a local one' cmp local.csv broken.csv

check 'too many shards are refused' grep -q 'use --slurm 7' <(sweep --out many.csv --slurm 8 2>&1)
check 'so is a partition that does not exist' \
  grep -q 'did not accept' <(sweep --out many.csv --slurm 7 --sbatch=--partition=none 2>&1 | tac)
check 'neither leaves a file' test ! -e many.csv.shards

echo "$passed passed, 0 failed"
