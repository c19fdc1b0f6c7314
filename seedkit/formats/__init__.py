"""GeoCSV, SAC and RESP, and telling a file's format from its content."""
