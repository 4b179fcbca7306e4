"""From bytes to rows: compression, encodings, separators, labels and size limits. Start at `files`."""
