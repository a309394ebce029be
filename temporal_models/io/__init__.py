"""Bytes and delimited text in, and atomic writes out."""
