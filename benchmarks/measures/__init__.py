"""What a step and a run cost, in time and memory."""
