"""What every kind of model shares: data, regionals, least squares, noise and intervals."""
