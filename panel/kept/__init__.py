"""The lines that are kept in the project, with their settings and results."""
