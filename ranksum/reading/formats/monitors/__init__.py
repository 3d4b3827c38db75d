"""Read the output of other SMART monitors: Prometheus exporters, Telegraf and CrystalDiskInfo."""
