"""The errors that Gravity Profiler raises on purpose. Their messages are written for users."""


class GravityError(ValueError):
    """Base of every error that is meant to be shown as it is, with no traceback."""


class InputError(GravityError):
    """Input that is wrong for the whole run. Nothing is written."""


class InterpretationError(GravityError):
    """One profile cannot be interpreted. Workflows turn it into a ``failed`` row."""
