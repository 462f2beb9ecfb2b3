"""From observed gravity to Bouguer anomalies."""
