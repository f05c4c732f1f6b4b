# snakemake --profile profiles/slurm
# To name an account or a partition, add:  --default-resources slurm_account=A slurm_partition=P
executor: slurm
jobs: 32
latency-wait: 60          # seconds for a shared file system to show a job's output
