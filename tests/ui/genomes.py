"""Eight genomes that differ in one base."""

import random

GENOME = "".join(random.Random(1).choices("ACGT", k=1200))
# Five records have the base that the genome has at 600, and three another.
OWN, OTHER = GENOME[600], "A" if GENOME[600] != "A" else "C"
RECORDS = [GENOME] * 5 + [GENOME[:600] + OTHER + GENOME[601:]] * 3
BEFORE, AFTER = GENOME[580:600], GENOME[601:621]
