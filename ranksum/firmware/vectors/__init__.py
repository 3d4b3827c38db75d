"""Test vectors: how they are made, stored and run against a port."""
