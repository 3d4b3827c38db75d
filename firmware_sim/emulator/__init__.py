"""Cross-compiled firmware on emulated controllers."""
