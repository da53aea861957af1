"""Encoded files and index files, read and written as streams of runs."""
