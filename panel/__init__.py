"""The drawing tool and the panel.

The panel has no workflow of its own. It fills in a Processing algorithm's parameters, and runs the
job that the algorithm makes of them.
"""
