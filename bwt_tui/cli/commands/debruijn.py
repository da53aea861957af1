"""`bwt-tui debruijn`"""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import atomic_write
from bwt_tui.base.streams import STANDARD_OUTPUT
from bwt_tui.cli import options
from bwt_tui.cli.opening import load_text
from bwt_tui.cli.output import check_output, emit_bytes
from bwt_tui.cli.progress import bar, with_spinner, with_status
from bwt_tui.text.escapes import printable

if TYPE_CHECKING:
    from bwt_tui.base.arrays import Bytes

_DEFAULT_ALPHABET = "ab"
# Sequences are drawn under one status line, and printed, about this many symbols at a time.
_BATCH_SYMBOLS = 1 << 16


def command(
    k: Annotated[
        int | None,
        Argument(metavar="K", help="The order: every K-mer occurs once.", show_default=False),
    ] = None,
    alphabet: Annotated[
        str | None,
        Option(
            metavar="LETTERS", help=f"The symbols, least first; by default {_DEFAULT_ALPHABET}."
        ),
    ] = None,
    count: Annotated[int, Option(metavar="N", help="How many sequences to draw.")] = 1,
    uniform: Annotated[
        bool, Option("--uniform", help="Make every sequence equally likely; slower.")
    ] = False,
    seed: Annotated[int | None, Option(metavar="S", help="Repeat the same draws.")] = None,
    check: Annotated[
        str | None,
        Option(
            metavar="SEQUENCE",
            help="Say whether this is de Bruijn; @FILE or - checks each line. K is optional.",
        ),
    ] = None,
    discrepancy: Annotated[
        bool, Option("--discrepancy", help="Follow each sequence with a tab and its discrepancy.")
    ] = False,
    average: Annotated[
        bool, Option("--average", help="Print only the mean discrepancy of the N sequences.")
    ] = False,
    number: Annotated[
        bool, Option("--number", help="Print how many sequences of this order there are.")
    ] = False,
    output: options.Output = None,
) -> None:
    """Draw random de Bruijn sequences, one a line; or check, measure or count them."""
    from bwt_tui.textbook.debruijn.parameters import check_alphabet, describe_count, sequence_length
    from bwt_tui.textbook.debruijn.sample import draw_sequences

    check_output(output)
    if (check is not None) + average + number > 1:
        raise BwtError("give only one of --check, --average and --number")
    if alphabet is not None and not alphabet.isprintable():
        raise BwtError("the alphabet must be printable characters")
    if check is not None:
        _check_each(check, k, alphabet, discrepancy, output)
        return
    if k is None:
        raise BwtError("give the order K, or a sequence to --check")
    letters = _DEFAULT_ALPHABET if alphabet is None else alphabet
    sigma = check_alphabet(letters)
    if number:
        emit_bytes(f"{describe_count(k, sigma)}\n".encode(), output)
        return
    sequences = draw_sequences(k, sigma, count, uniform=uniform, seed=seed)
    if average:
        _print_average(sequences, count, sigma, output)
    else:
        batch = max(_BATCH_SYMBOLS // sequence_length(k, sigma), 1)
        _print_sequences(sequences, count, batch, letters, discrepancy, output)


def _print_sequences(
    sequences: Iterator["Bytes"],
    count: int,
    batch: int,
    letters: str,
    measured: bool,
    output: Path | None,
) -> None:
    from bwt_tui.textbook.debruijn.generate import measure_discrepancy
    from bwt_tui.textbook.debruijn.parameters import spell_ranks

    def line(ranks: "Bytes") -> tuple[bytes, bytes]:
        end = b"\t%d\n" % measure_discrepancy(ranks, len(letters)) if measured else b"\n"
        if letters.isascii():
            return spell_ranks(ranks, letters.encode()), end
        return spell_ranks(ranks, letters).encode(), end

    def draw(done: int) -> list[bytes]:
        def work() -> list[bytes]:
            wanted = range(min(batch, count - done))
            return [piece for _ in wanted for piece in line(next(sequences))]

        return with_spinner(f"drawing sequence {done + 1:,} of {count:,}", work)

    with atomic_write(output or STANDARD_OUTPUT) as file:
        for done in range(0, count, batch):
            file.writelines(draw(done))
            file.flush()


def _print_average(
    sequences: Iterator["Bytes"], count: int, sigma: int, output: Path | None
) -> None:
    from bwt_tui.textbook.debruijn.generate import measure_discrepancy

    total = done = 0

    def measure() -> None:
        nonlocal total, done
        while done < count:
            total += measure_discrepancy(next(sequences), sigma)
            done += 1

    with_status(lambda: f"measuring {bar(done / count)}", measure)
    emit_bytes(f"{total / count:.3f}\n".encode(), output)


def _check_each(
    given: str, k: int | None, alphabet: str | None, measured: bool, output: Path | None
) -> None:
    """A verdict for each sequence. The exit status is 1 unless all are de Bruijn."""
    sequences = [given]
    if given == "-" or given.startswith("@"):
        contents = os.fsdecode(load_text(given.removeprefix("@")).data)
        sequences = [line for line in contents.replace("\r\n", "\n").split("\n") if line] or [""]
    verdicts = with_spinner(
        "checking", lambda: [_verdict(sequence, k, alphabet, measured) for sequence in sequences]
    )
    emit_bytes("".join(f"{printable(verdict)}\n" for verdict in verdicts).encode(), output)
    if any(verdict.startswith("not") for verdict in verdicts):
        raise Exit(1)


def _verdict(sequence: str, k: int | None, alphabet: str | None, measured: bool) -> str:
    from bwt_tui.textbook.debruijn.generate import find_fault, implied_order, measure_discrepancy
    from bwt_tui.textbook.debruijn.parameters import StraySymbolError, to_ranks

    try:
        ranks, sigma = to_ranks(sequence, alphabet)
    except StraySymbolError as error:
        return f"not de Bruijn: {error}"
    k = implied_order(len(ranks), sigma) if k is None else k
    fault = find_fault(ranks, k, sigma)
    verdict = f"not de Bruijn: {fault}" if fault else f"de Bruijn of order {k} over {sigma} symbols"
    return f"{verdict}; discrepancy {measure_discrepancy(ranks, sigma)}" if measured else verdict
