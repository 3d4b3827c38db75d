"""From good drives and a target false-alarm rate to references and limits."""
