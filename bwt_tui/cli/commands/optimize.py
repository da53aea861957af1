"""`bwt-tui optimize`"""

from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Option

from bwt_tui.base.choices import MAX_CONTEXT, RecordOrder, choose_variant, name_of
from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import check_outputs
from bwt_tui.base.threads import in_background
from bwt_tui.cli import options
from bwt_tui.cli.opening import Opening
from bwt_tui.cli.output import check_output, emit_json, note
from bwt_tui.cli.progress import with_spinner, with_status
from bwt_tui.cli.signals import on_ending_signals
from bwt_tui.matrix.kinds import Feature, kind_of
from bwt_tui.optimize.search.settings import (
    Method,
    Moves,
    Scan,
    Settings,
    default_objective,
    parse_context,
)

if TYPE_CHECKING:
    from bwt_tui.session.model import Result, Session


def command(
    sources: options.Inputs = None,
    literal: options.Text = None,
    format: options.Format = "auto",
    method: Annotated[
        Method | None,
        Option(help="auto is exhaustive where that is quick, else anneal.", show_default="auto"),
    ] = None,
    start: Annotated[
        str | None,
        Option(
            "--order",
            metavar="O",
            help="The start: a preset, a list or @FILE.",
            show_default="ascii, or an index's own",
        ),
    ] = None,
    context: Annotated[
        str | None,
        Option(
            metavar="K|auto",
            help=f"Let the order depend on the last K symbols, up to {MAX_CONTEXT}. "
            "auto finds the K with the least total size.",
            show_default="0",
        ),
    ] = None,
    variant: Annotated[
        Literal["marker", "multi"] | None,
        Option(
            help="multi takes all the records as one collection.",
            show_default="marker, or an index's own",
        ),
    ] = None,
    records: Annotated[
        RecordOrder | None,
        Option(help="The record order that each ordering is scored with.", show_default="input"),
    ] = None,
    both_strands: options.BothStrands = False,
    objective: options.Objective = None,
    moves: Annotated[
        Moves | None, Option(help="For local search, which it implies.", show_default="swap")
    ] = None,
    scan: Annotated[
        Scan | None, Option(help="For local search, which it implies.", show_default="lex")
    ] = None,
    seconds: options.Seconds = None,
    evaluations: options.Evaluations = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    save: Annotated[
        Path | None, Option(metavar="FILE.bwts", help="Checkpoint the search to this session file.")
    ] = None,
    detach: Annotated[
        bool, Option("--detach", help="Run in the background; needs --save and a limit.")
    ] = False,
    output: Annotated[
        Path | None,
        Option(
            "--output", "-o", metavar="OUT.json", help="Write the result, for --order @OUT.json."
        ),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Find the best ordering, one for all the inputs. Given a .bwts file, resume its search.

    Ctrl-C stops the search and prints the best so far.
    """
    changes = options.given(
        method=method,
        objective=objective,
        moves=moves,
        scan=scan,
        seconds=seconds,
        evaluations=evaluations,
        seed=seed,
        threads=threads,
        context=parse_context(context) if context is not None else None,
    )
    if variant:
        changes["variant"] = choose_variant(variant, records or "input")
    if changes.get("context"):
        changes.setdefault("objective", default_objective(changes["context"]))
    if moves or scan:
        changes.setdefault("method", "local")
        if changes["method"] != "local":
            note("--moves and --scan apply to --method local only")
    settings = Settings(**changes)
    if output:
        if detach:
            raise BwtError("a detached search's result is in its --save file, so it takes no -o")
        check_output(output, *sources or ())
        check_outputs([output, *filter(None, [save])], [])

    from bwt_tui.session.resume import new_search
    from bwt_tui.session.searches import require_new_file
    from bwt_tui.session.storage import is_session_file, load_session

    sessions = [s for s in sources or () if format == "auto" and is_session_file(s)]
    if sessions and (sources != sessions[:1] or literal is not None):
        raise BwtError(f"{sessions[0]} is a session, and is resumed on its own")
    if sessions and both_strands:
        raise BwtError(f"{sessions[0]} is a session, whose strands are settled")
    if sessions:
        path = Path(sessions[0])
        if save and save.resolve() != path.resolve():
            require_new_file(save)
        session = with_spinner(f"reading {path}", lambda: load_session(path))
        result = _resumed(session, changes, records, start)
        save = save or path
    else:
        if save:
            require_new_file(save)
        # No index can score orderings under a record order that changes with them.
        records = records or "input"
        opening = Opening(
            format, variant, records, both_strands, start, "search", records == "input"
        )
        texts, chosen = opening.all(sources, literal)
        settings = replace(settings, variant=chosen)
        session, result = new_search(texts, settings, start)
    if detach:
        _detach(session, result, save, as_json)
    else:
        _run(session, result, save, as_json, output)


def _resumed(
    session: "Session", changes: dict[str, Any], records: RecordOrder | None, start: str | None
) -> "Result":
    from bwt_tui.orderings.notation import resolve_order
    from bwt_tui.session.resume import carry_on, unstarted

    last = session.results[-1].settings if session.results else session.panes[session.active]
    variant = last.variant if kind_of(last.variant).supports(Feature.OPTIMISER) else "marker"
    if records and "variant" not in changes:
        changes["variant"] = choose_variant(name_of(variant), records)
    changes_or_own: dict[str, Any] = {"variant": variant} | changes
    if start is None:
        if not changes and session.results and session.results[-1].progress.phase == "finished":
            note("this search has finished; --seconds or --evaluations carries it further")
        return carry_on(session, changes_or_own)
    settings = Settings(**changes_or_own)
    return unstarted(settings, resolve_order(start, *session.texts, seed=settings.seed))


def _detach(session: "Session", result: "Result", save: Path | None, as_json: bool) -> None:
    from bwt_tui.session.detach import detach_search

    if save is None:
        raise BwtError("--detach needs --save FILE.bwts, where the search can be watched")
    pid = with_spinner(f"saving {save}", lambda: detach_search(session, result, save))
    if as_json:
        emit_json({"pid": pid, "file": str(save)})
    commands = f"`bwt-tui watch {save}` follows it, `bwt-tui stop {save}` ends it"
    note(f"running as process {pid}: {commands}")


def _run(
    session: "Session", result: "Result", save: Path | None, as_json: bool, output: Path | None
) -> None:
    from bwt_tui.cli.search_report import describe_progress, report
    from bwt_tui.optimize.search.plan import with_an_end
    from bwt_tui.session.lock import WriterLock
    from bwt_tui.session.resume import search_for
    from bwt_tui.session.searches import begin_search, supervise

    result = replace(result, settings=with_an_end(session.texts, result.settings))
    search = search_for(session, result)
    with ExitStack() as stack:
        if save:
            lock = stack.enter_context(WriterLock.acquire(save))
            with_spinner(f"saving {save}", lambda: begin_search(session, result, lock))
        stack.enter_context(on_ending_signals(lambda *_: in_background(search.stop)))
        progress = with_status(
            lambda: describe_progress(search.snapshot()), lambda: supervise(search, save, note)
        )
    if progress.best is None:
        raise BwtError("stopped before the starting ordering was scored")
    names = [text.name for text in search.texts]
    files = list(zip(names, search.each(progress.best), strict=True)) if names[1:] else []
    report(replace(result, progress=progress), names[0], files, as_json, output)
