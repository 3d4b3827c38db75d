"""A Prometheus server as DATA."""
