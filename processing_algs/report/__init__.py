"""The report of a project: a layout that stays in it, and its PDF."""
