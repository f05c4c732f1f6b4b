"""What the Snakemake workflow needs besides the experiments. Not part of the public interface."""
