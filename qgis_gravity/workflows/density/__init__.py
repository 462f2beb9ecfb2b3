"""The jobs that model a whole map: its density, a section through that, and its bodies."""
