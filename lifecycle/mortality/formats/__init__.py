"""Life tables from the files that their publishers save."""
