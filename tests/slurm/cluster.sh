#!/usr/bin/env bash
# Runs a command on a one-node SLURM cluster that lives in a private namespace with nothing but loopback.
# Needs root, iproute2, and Debian's munge, slurmctld and slurmd.
# Outside the namespace, a client would look for a controller in DNS.
set -euo pipefail

if [ "$$" != 1 ]; then
    for tool in unshare ip munged slurmctld slurmd; do
        command -v $tool >/dev/null || { echo "$tool is missing: apt-get install iproute2 munge slurmctld slurmd slurm-client" >&2; exit 1; }
    done
    # With its own process numbers too, so that the daemons end with the command.
    exec unshare --net --mount --pid --fork --kill-child --mount-proc "$0" "$@"
fi

ip link set lo up
ip address add 127.0.0.2/8 dev lo    # name resolution wants an address other than 127.0.0.1
home=$(mktemp -d)
trap 'rm -rf "$home"' EXIT
chmod 755 "$home"
mkdir "$home"/{etc,state,spool}
node=$(hostname -s)

cat > "$home/etc/slurm.conf" <<END
ClusterName=test
SlurmctldHost=$node(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$home/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
MinJobAge=600
SlurmdParameters=config_overrides
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
SlurmctldLogFile=$home/slurmctld.log
SlurmdLogFile=$home/slurmd.log
NodeName=$node NodeAddr=127.0.0.1 CPUs=4 RealMemory=8000
PartitionName=main Nodes=ALL Default=YES
END
mount --bind "$home/etc" /etc/slurm    # SLURM_CONF would not reach the job steps

mungekey --create --keyfile "$home/munge.key"
munged --force --socket "$home/munge.socket" --key-file "$home/munge.key" --pid-file "$home/munged.pid" \
    --log-file "$home/munged.log" --seed-file "$home/munged.seed"
slurmctld
slurmd
for _ in $(seq 30); do
    [ "$(sinfo --noheader --format %T)" = idle ] && break
    sleep 1
done
[ "$(sinfo --noheader --format %T)" = idle ] || { tail "$home"/*.log >&2; exit 1; }
"$@"
