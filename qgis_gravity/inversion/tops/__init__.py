"""Formation tops along a line: the layered model, and the published zogm method."""
