"""Reading raw, compressed, FASTA and FASTQ input."""
