"""The figures: records in, a Figure out. Each function is named after the file that it draws."""
