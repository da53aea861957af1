"""`bwt-tui advise`"""

import shutil
import textwrap
from typing import TYPE_CHECKING, Annotated

from typer import Option

from bwt_tui.cli import options
from bwt_tui.cli.opening import load_source
from bwt_tui.cli.output import emit, emit_json, note
from bwt_tui.cli.progress import with_spinner

if TYPE_CHECKING:
    from bwt_tui.optimize.advice.suggestions import Suggestion


def command(
    source: options.Input = None,
    literal: options.Text = None,
    spec: options.OwnOrder = None,
    format: options.Format = "auto",
    repeat: Annotated[
        bool, Option("--repeat", help="Apply each heuristic again and again, until it stalls.")
    ] = False,
    as_json: options.Json = False,
) -> None:
    """Suggest reorderings, each with its reason and its exact effect."""
    from bwt_tui._api.experiments import stream_advice
    from bwt_tui.optimize.advice.suggestions import NOTHING_HELPS

    text = load_source(source, literal, format)
    now, advice = with_spinner("sorting", lambda: stream_advice(text, spec, repeat))
    if not as_json:
        emit(f"now: {now.runs:,} runs, {now.rle_bytes:,} bytes")
    helps = False
    while suggestion := with_spinner("working out advice", lambda: next(advice, None)):
        helps |= suggestion.helps
        if as_json:
            emit_json(suggestion.to_dict())
        else:
            _print(suggestion)
    if not helps:
        note(NOTHING_HELPS) if as_json else emit(f"\n{NOTHING_HELPS}")


def _print(suggestion: "Suggestion") -> None:
    from bwt_tui.orderings.model import Ordering
    from bwt_tui.orderings.notation import format_order

    before, after = suggestion.before, suggestion.after
    emit(
        f"\n{suggestion.heuristic}{' runner-up' * suggestion.is_runner_up}: "
        f"{after.runs:,} runs ({after.runs - before.runs:+,}), "
        f"{after.rle_bytes:,} bytes ({after.rle_bytes - before.rle_bytes:+,})"
    )
    width = max(40, min(shutil.get_terminal_size().columns, 100))
    emit(textwrap.fill(suggestion.reason, width, initial_indent="  ", subsequent_indent="  "))
    emit(f"  --order {format_order(Ordering(after.order))}")
