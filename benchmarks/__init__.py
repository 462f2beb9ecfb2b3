"""`make bench` runs `speed`, and `make accuracy` runs `accuracy`. Both print Markdown tables."""
