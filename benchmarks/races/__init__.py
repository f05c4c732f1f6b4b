"""Time against error, on problems whose solution is known."""
