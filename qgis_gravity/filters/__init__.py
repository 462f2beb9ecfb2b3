"""Reading a whole map: arrays in mGal with NaN for gaps, on cells measured in ground metres."""
