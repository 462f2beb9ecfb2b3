"""Where a table's rows lie: their coordinates, in whatever form, and their CRS."""
