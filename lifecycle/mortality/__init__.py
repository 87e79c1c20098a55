"""Life tables and the CBD mortality model."""
