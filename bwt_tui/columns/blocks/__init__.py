"""The backing that holds L as blocks of runs, as index files do."""
