"""Bodies of finite size: a top, a base and an outline."""
