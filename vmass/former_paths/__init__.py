"""Modules that release 1.0.0 had directly in `vmass`, and that its pickles name."""
