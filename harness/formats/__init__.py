"""Readers and writers. Files count vertices from 1, and everything else counts from 0."""
