"""What every job shares: settings, the run, rows, verdicts, and the map about a line."""
