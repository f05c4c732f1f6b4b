"""From checked keys to arrays on the mesh: the terrain, the initial state and the forcing."""
