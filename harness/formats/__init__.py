"""Readers and writers, built on `text`. Files count vertices from 1, and all else from 0. Start at `graphs`."""
