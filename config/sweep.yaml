# An example sweep. Copy it, and run your own with
#     snakemake --cores 4 sweep --config sweep=path/to/mine.yaml
# which writes sweeps/mine/summary.csv. Paths are relative to this file, but a key's
# {file: ...} is relative to its case file.

timeout_minutes: 60           # optional; a run that takes longer is recorded as failed

cases:
  - file: ../examples/sod.yaml
    grid:                     # every combination is run
      epsilon: [1, 1e-3]
      scheme: [ap-wb, non-ap, staggered]      # non-ap fails at 1e-3, and the table says so
  - file: ../examples/terrain.yaml
    set:                      # changed in every run of this case
      t_end: 0.5
    grid:
      cells: [100, 200]
