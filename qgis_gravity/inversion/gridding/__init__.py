"""A potential field between scattered stations."""
