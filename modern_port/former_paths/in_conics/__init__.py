"""The same, for `modern_port.conics`."""
