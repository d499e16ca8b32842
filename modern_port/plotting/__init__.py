"""Pictures of paths, with matplotlib."""
