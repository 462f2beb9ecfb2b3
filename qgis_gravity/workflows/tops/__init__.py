"""The job of tracing formation tops."""
