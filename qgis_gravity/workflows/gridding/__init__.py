"""The job of gridding stations."""
