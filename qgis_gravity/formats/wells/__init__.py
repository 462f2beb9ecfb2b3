"""Tables of well tops: their columns, their picks, and the succession that they share."""
