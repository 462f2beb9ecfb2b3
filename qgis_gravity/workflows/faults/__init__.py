"""The job of fitting faults."""
