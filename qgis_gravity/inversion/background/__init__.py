"""One account of all the gravity that is not the target's: regional, clutter and reading errors."""
