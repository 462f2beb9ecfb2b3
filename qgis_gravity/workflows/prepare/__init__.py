"""Work that fits nothing: sampling, laying lines and importing grids."""
