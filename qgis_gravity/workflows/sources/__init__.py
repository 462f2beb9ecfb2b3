"""The job of estimating simple bodies."""
