"""Von Neumann's analysis by experiment: how each Fourier mode grows about a uniform flow."""
