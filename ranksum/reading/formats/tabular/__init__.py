"""Read tables that people made: CSV, Parquet, xlsx, ARFF and data frames."""
