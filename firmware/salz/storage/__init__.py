"""A log's files."""
