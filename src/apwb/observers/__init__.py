"""What watches a run: snapshots, totals, gauges, peaks and the pace."""
