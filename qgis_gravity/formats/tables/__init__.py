"""Tables: from a file to cells, from headings to roles, and from those to stations."""
