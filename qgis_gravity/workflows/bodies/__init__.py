"""The job of fitting bodies that have a top, a base and an outline."""
