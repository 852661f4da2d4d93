"""BagIt (RFC 8493): plan, write, verify and fetch. Reports progress by callback only."""
