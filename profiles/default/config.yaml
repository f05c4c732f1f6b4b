# Snakemake reads this on every call.
rerun-incomplete: true    # a killed job's files are never trusted
nolock: true              # its lock outlives a kill; common.smk takes one that does not
scheduler: greedy         # starts jobs strictly by priority, and needs no solver
show-failed-logs: true    # a job writes its errors to its log
conda-not-block-search-path-envvars: true  # jobs find the clone's code by PYTHONPATH
default-resources:
  mem_mb: 1000
  disk_mb: 1000
  runtime: 15             # minutes
