"""The experiments. Each module's `plan` turns its settings into runs; the pipeline solves them."""
