"""Text, CSV, JSON and OEM: one writer to a format. Results hand over the data of `tables`."""
