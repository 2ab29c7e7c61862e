#!/usr/bin/env bash
#SBATCH --job-name=microgrid-sweep
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=32
#SBATCH --mem-per-cpu=700M
#SBATCH --time=04:00:00
#SBATCH --signal=B:TERM@120
#
# One command on a Ray cluster of the job's nodes. From an environment that has microgrid-sweep, on a shared disk:
#   sbatch cluster/slurm.sh run study.yaml --out results
# Two minutes before the time limit it stores what has finished and ends. Submit it again to go on.
#
# It does not use `ray symmetric-run`, which hides a failed start and ends by killing all of the user's Ray processes.
set -euo pipefail

port=${SWEEP_PORT:-$((20000 + SLURM_JOB_ID % 10000))}
address="$(scontrol show hostnames "$SLURM_JOB_NODELIST" | sed -n 1p):$port"
RAY_AUTH_TOKEN=$(python -c 'import secrets; print(secrets.token_hex(32))')
export RAY_AUTH_TOKEN RAY_USAGE_STATS_ENABLED=0 OMP_NUM_THREADS=1
node=(--block --num-cpus="$SLURM_CPUS_PER_TASK" --object-store-memory=500000000)

started=()
trap 'kill "${started[@]}" 2>/dev/null || true; wait' EXIT

# This script runs on the first node, which is the head.
ray start --head --port="$port" --include-dashboard=false --temp-dir="${TMPDIR:-/tmp}/ray-$SLURM_JOB_ID" "${node[@]}" &
started+=($!)
until grep -qs . "${TMPDIR:-/tmp}/ray-$SLURM_JOB_ID/ray_current_cluster"; do
    kill -0 "${started[0]}" 2>/dev/null || { echo "The Ray head did not start." >&2; exit 2; }
    sleep 1
done

# Nodes are used as they join, and one that fails does not end the run.
for host in $(scontrol show hostnames "$SLURM_JOB_NODELIST" | sed 1d); do
    srun --nodes=1 --ntasks=1 --cpus-per-task="$SLURM_CPUS_PER_TASK" --nodelist="$host" \
        ray start --address="$address" "${node[@]}" &
    started+=($!)
done

sweep "$@" --address "$address" &
driver=$!
trap 'kill -TERM "$driver"; wait "$driver"; exit' TERM INT
wait "$driver"
