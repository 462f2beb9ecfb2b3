"""The section as the panel draws it: by Qt itself, which is fast enough to follow the mouse."""
