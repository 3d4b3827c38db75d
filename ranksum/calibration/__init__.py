"""Build references and set limits, given good drives and a target false-alarm rate."""
