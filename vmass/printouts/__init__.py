"""Comparing printouts with each other and with the pages of 1966, and the reports of that."""
