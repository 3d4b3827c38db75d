"""Read drives' histories from a Prometheus server that is named as DATA."""
