"""Tables that people made: CSV, Parquet, xlsx, ARFF and data frames."""
