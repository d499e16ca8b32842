"""A deck as callers see it: reading, running and tracing it, and what it prints."""
