"""One algorithm in each file.

These modules import numpy only inside their methods, so that the algorithms stay listed, and can
say what is missing, where it is not installed.
"""
