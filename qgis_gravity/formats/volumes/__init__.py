"""Writers of a 3D model, for other programs."""
