"""This package builds the wheel and the Debian package for `make dist`."""
