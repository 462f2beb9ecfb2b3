"""Simple bodies: the joint fit, and a module for each published method."""
