"""Programs for those who work on ranksum: benchmarks, mutants, shipped profiles and packages."""
