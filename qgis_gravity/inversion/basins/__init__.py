"""The depth to basement under a map or a profile, tied to wells and outcrop."""
