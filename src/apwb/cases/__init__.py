"""From what the user states to a Problem: keys, formulas, tables and rasters, checked."""

# Each vocabulary makes itself known to `Case` as it is defined.
from apwb.cases import paper_case, physical_case  # noqa: F401
