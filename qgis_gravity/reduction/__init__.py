"""The physics that turns observed gravity into a Bouguer anomaly."""
