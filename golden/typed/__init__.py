"""Pages that were typed from the paper or read by OCR: their numbers, and where each belongs."""
