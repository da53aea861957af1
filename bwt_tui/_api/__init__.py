"""The functions that `bwt_tui` exports. Import them from there."""
