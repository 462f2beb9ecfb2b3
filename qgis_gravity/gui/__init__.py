"""The drawing tool and the panel: the only part of this package that imports QGIS.

The panel has no workflow of its own. It fills in a Processing algorithm's parameters, and runs the
job that the algorithm makes of them.
"""
