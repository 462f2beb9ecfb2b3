"""Faults: the joint fit of a thin slab, and the published depth-dip method."""
