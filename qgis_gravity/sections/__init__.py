"""Cross-sections: figures and exports, drawn from the rows of the output layers alone."""
