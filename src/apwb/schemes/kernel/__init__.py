"""What the compiled schemes share: compilation, SIMD packs, powers and the explicit time loop."""
