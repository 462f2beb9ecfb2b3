"""The job of computing and fitting a section that was drawn by hand."""
