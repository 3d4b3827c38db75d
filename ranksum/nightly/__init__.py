"""The nightly run over `collect` and `check`, which tells an operator once what has changed."""
