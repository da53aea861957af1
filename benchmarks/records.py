"""The runs that each way of making records gives: `python -m benchmarks.records KIND PATH...`."""

import argparse
import tempfile
from pathlib import Path
from typing import Any

from bwt_tui import build_index
from bwt_tui.base.notes import notes_to
from bwt_tui.indexing.inputs import paths_among, without_folders

_STRANDS = {"both": {"both_strands": True}, "one, as given": {}, "one, chosen": {"orient": True}}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=["documents", "strands"])
    parser.add_argument("paths", nargs="+", help="files or folders")
    parser.add_argument("--records", default="input", help="the record order, for strands")
    options = parser.parse_args()

    print("| Records | Runs | Bytes |\n|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder, notes_to(lambda _: None):
        output = Path(folder, "x.bwtx")

        def report(name: str, inputs: Any, **settings: Any) -> None:
            built = build_index(inputs, output, **settings)
            print(f"| {name} | {built.stats.runs:,} | {built.index_bytes:,} |", flush=True)

        if options.kind == "strands":
            for name, own in _STRANDS.items():
                report(name, options.paths, order="A,C,G,T,N", records=options.records, **own)
        else:
            paths = paths_among(without_folders(options.paths, output, as_documents=True))
            report("one text", b"".join(Path(path).read_bytes() for path in paths))
            report("documents", options.paths, documents=True)
            report("lines", options.paths, variant="multi", format="raw")


if __name__ == "__main__":
    main()
