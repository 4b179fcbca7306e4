"""Solutions as files and as Python objects, a module for each form. Start at `number_column`."""
