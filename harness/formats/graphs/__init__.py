"""Graph files, one module a format. `reading` finds the format and makes an instance."""
