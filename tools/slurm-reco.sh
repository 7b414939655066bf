#!/usr/bin/env bash
# Spreads `sagitta reco` over a Slurm job array, and merges the shards once all have succeeded.
#   slurm-reco.sh SHARDS OUT INPUT... [reco's options]
set -euo pipefail
[ $# -ge 3 ] || { echo "usage: $0 SHARDS OUT INPUT... [reco's options]" >&2; exit 2; }
shards="$1" out="$2"
shift 2
sagitta="$(cd "$(dirname "$0")/.." && pwd)/bin/sagitta.js"
mkdir -p "$out"

# The arguments go to the jobs as arguments, so that no path is read by a shell twice.
array="$(sbatch --parsable --array="1-$shards" --output="$out/shard-%a.log" /dev/stdin "$sagitta" reco "$@" --out "$out" <<'JOB'
#!/usr/bin/env bash
exec node "$@" --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT"
JOB
)"
sbatch --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes --output="$out/merge.log" /dev/stdin "$sagitta" merge "$out" --out "$out" <<'JOB'
#!/usr/bin/env bash
exec node "$@"
JOB
