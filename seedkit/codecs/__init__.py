"""Sample encodings: bytes to samples and back, with no knowledge of the record around them."""
