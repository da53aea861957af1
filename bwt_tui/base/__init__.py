"""What every layer uses: errors, files, limits, threads and compiling."""
