#!/usr/bin/env bash
# Run a swarmshop command on all nodes of a SLURM job, with a Ray that lasts as long as the job.
#
#   sbatch --nodes=3 --exclusive slurm.sh experiment first --out results
#
# Submit it with swarmshop on the PATH, from a folder that the nodes share. If the job is cancelled
# or runs out of time, submit it again and it goes on. See docs/cluster.md.
#
#SBATCH --job-name=swarmshop
#SBATCH --ntasks-per-node=1
#SBATCH --no-kill
set -euo pipefail

fail() { echo "swarmshop: error: $1" >&2; exit "$2"; }
[[ -n ${SLURM_JOB_ID:-} && $# -gt 0 ]] ||
    fail "Use it as: sbatch --nodes=3 slurm.sh solve la40 --out results" 2
program=$(command -v swarmshop) ||
    fail "swarmshop is not on the PATH. Activate its environment before sbatch." 2
[[ $1 == solve || $1 == experiment ]] || exec swarmshop "$@"
PATH=$(dirname "$(readlink -f "$program")"):$PATH # for the `ray` and `python3` beside it

# The token travels in the environment, which unlike a command's arguments no other user can read.
RAY_AUTH_TOKEN=$(python3 -c 'import secrets; print(secrets.token_hex(32))')
export RAY_AUTH_TOKEN RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0
export RAY_GRACEFUL_SHUTDOWN_DRAIN_TIMEOUT_S=0 OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
unset RAY_ADDRESS

# A node has its own folder, process group and ports, as another job's Ray may run beside it.
start_node() {
    folder=$(mktemp -d /tmp/ray.XXXXXX) # short, for the sockets in it
    ulimit -n "$(ulimit -Hn)" 2>/dev/null || true
    set -m
    # Ray asks the cloud metadata addresses where it is. The proxy is a closed port.
    http_proxy=http://127.0.0.1:9 no_proxy='' ray start --block --temp-dir="$folder" \
        --num-cpus="$SLURM_CPUS_ON_NODE" --num-gpus=0 --object-store-memory=500000000 \
        --min-worker-port=0 --max-worker-port=0 --dashboard-agent-listen-port=0 \
        "$@" </dev/null >"$folder/start.log" 2>&1 &
    node=$!
    set +m
}

# Not `ray stop`, which would end every Ray of this user on the machine.
stop_node() {
    { kill -s KILL -- "-$node" && wait "$node"; } 2>/dev/null || true
    rm -rf "$folder"
}

work() {
    start_node --address="$RAY_ADDRESS"
    trap stop_node EXIT
    trap 'exit 0' USR1 TERM
    wait "$node"
    echo "swarmshop: Ray has ended on $SLURMD_NODENAME." >&2
    tail -n 20 "$folder/start.log" >&2
}

stop_all() {
    stop_node
    # srun passes the signal on. One that is still starting its tasks dies of it instead.
    [[ -z ${workers:-} ]] || { kill -s USR1 "$workers" && wait "$workers"; } 2>/dev/null || true
}

free_port='import socket; s = socket.socket(); s.bind(("", 0)); print(s.getsockname()[1])'
start_node --head --port=0 --include-dashboard=false --no-monitor --disable-usage-stats \
    --ray-client-server-port="$(python3 -c "$free_port")"
trap stop_all EXIT
until [[ -s $folder/ray_current_cluster ]]; do
    kill -0 "$node" 2>/dev/null || fail "Ray did not start: $(tail -n 20 "$folder/start.log")" 1
    sleep 0.2
done
RAY_ADDRESS=$(<"$folder/ray_current_cluster")
export RAY_ADDRESS

if ((others = SLURM_JOB_NUM_NODES - 1)); then
    srun --nodes="$others" --ntasks="$others" --exclude="$SLURMD_NODENAME" --whole --export=ALL \
        --no-kill --kill-on-bad-exit=0 --wait=0 --mpi=none --input=none \
        bash -c "$(declare -f start_node stop_node work); work" &
    workers=$!
fi

words=("$@")
has() { local word; for word in "${words[@]}"; do [[ $word == "$1" || $word == "$1="* ]] && return; done; }
has cluster.nodes || words+=("cluster.nodes=$SLURM_JOB_NUM_NODES")
if [[ $1 == solve ]] && has --out && ! has --overwrite; then
    words+=(--resume)
fi

# On SIGTERM the command saves its best schedule, and we wait for that.
swarmshop "${words[@]}" &
command=$!
trap 'kill -s TERM "$command" 2>/dev/null || true' TERM INT
while kill -0 "$command" 2>/dev/null; do
    wait "$command" || true
done
wait "$command"
