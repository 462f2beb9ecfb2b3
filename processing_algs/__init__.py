"""The Processing provider, its algorithms, their adapters to QGIS, and the layers' styles."""
