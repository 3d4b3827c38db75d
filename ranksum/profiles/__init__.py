"""The Profile, its file, and the built-in one."""
