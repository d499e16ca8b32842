"""Modules that release 1.0.0 had directly in `modern_port`, and that its pickles name."""
