"""Results as text, CSV, JSON and OEM: one writer to a format, for Python and the command."""
