"""The basin model that sections of tops and maps of the basement share, and the map job."""
