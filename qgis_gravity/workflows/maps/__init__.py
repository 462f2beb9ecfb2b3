"""Jobs that read a whole map: its filters, its edges and its Euler depths."""
