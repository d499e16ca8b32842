"""The release's number. `setup.cfg` reads it here, and so does a browser with no package index."""

VERSION = "1.2.0"
