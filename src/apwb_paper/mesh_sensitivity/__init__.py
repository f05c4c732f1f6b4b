"""Section 5.3: stiff runs on meshes that do and do not resolve ε (Figs. 11 and 12)."""
