"""Section 5.2: how far a sampled equilibrium drifts (Tables 1 and 2)."""
