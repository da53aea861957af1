"""The lesson's panel. On a text that is too long for a lesson, its one topic is backward search."""

from dataclasses import replace
from enum import Enum

from bwt_tui.base.csv_cells import Table
from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.kinds import KINDS
from bwt_tui.matrix.model import Matrix
from bwt_tui.orderings.notation import format_symbol
from bwt_tui.session.document import Document
from bwt_tui.session.model import Pane
from bwt_tui.session.workspace import Workspace
from bwt_tui.text.escapes import format_pattern, parse_pattern
from bwt_tui.text.sequence_patterns import as_sequence, holds_sequences
from bwt_tui.textbook import examples
from bwt_tui.textbook.backward_search import backward_steps
from bwt_tui.ui.commands.move import Move
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.lines import Hint, Line, Span, beside, quiet, wrap
from bwt_tui.ui.draw.pane import Column, Highlight, whole_width
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.dialogs import ESCAPES_HELP, Prompt
from bwt_tui.ui.shared.panel import Panel, exported, opens
from bwt_tui.ui.tools.lesson import scenes
from bwt_tui.ui.tools.lesson.scenes import Scene, Slide, View

_LONGEST_PATTERN = 200
_WIDEST_PROSE, _CONTENTS_CELLS = 76, 26
_NARROWEST_PANE, _ARRAY_CELLS = 34, 4
# By their ids, since some belong to the shell or to other tools.
_NEXT_STEPS = {
    "find.start": "finds a pattern as you type it",
    "tools.editor": "edits the ordering",
    "tools.optimiser": "searches for the best ordering",
    "file.type_text": "takes a text that you type",
    "file.open": "opens a file, of any size",
    "file.export": "exports any step as a figure",
    "app.help": "lists the keys",
}


class Topic(Enum):
    ROTATIONS = "Rotations"
    SORTING = "Sorting"
    RUNS = "L and its runs"
    CONTEXTS = "Why there are runs"
    LF = "LF"
    INVERSION = "Inversion"
    SEARCH = "Backward search"
    LOCATING = "Locating"
    ORDERING = "Orderings"


_TOPICS = list(Topic)


def lesson_document(data: bytes = examples.LESSON_TEXT.encode()) -> Document:
    """Opening this starts the lesson."""
    document = Document.of_text(examples.lesson_text(data))
    document.session.tool = LessonPanel.scope
    return document


class LessonPanel(Panel):
    scope, heading = "stepper", "Lesson"
    reopens = True
    rows = 8
    _topic, _step = Topic.ROTATIONS, 0
    _typed = b""
    _rivals: Workspace | None = None

    @action("p", "A lesson on the transform", scope="tools")
    def lesson(self) -> None:
        if self._is_whole:
            self.shell.show_tool(self.scope)
            self._go(Topic.ROTATIONS)
        else:
            self._ask_for_text(
                f"a lesson needs a short text, so this leaves {self.session.text.name}"
            )

    opener = opens("\\", "Step through backward search")

    def ask(self) -> None:
        self._topic, self._step = Topic.SEARCH, 0
        self.type_pattern()

    @action("right", "Step forwards", "next")
    def forward(self) -> None:
        if self._is_at_the_end:
            self.shell.show_tool(None)
            self.shell.say(
                f"This is the explorer. {self.key(self.lesson)} starts the lesson again."
            )
        elif self._place + 1 < len(self._slides(self._shown_topic)):
            self._go(self._shown_topic, self._place + 1)
        elif self._is_whole:
            self._go(_TOPICS[self._number + 1])

    @action("left", "Step back", "back")
    def back(self) -> None:
        if self._place:
            self._go(self._shown_topic, self._place - 1)
        elif self._is_whole and self._number:
            topic = _TOPICS[self._number - 1]
            self._go(topic, len(self._slides(topic)) - 1)

    def _skip(self, topics: int) -> None:
        if not self._is_whole:
            Move(self.shell).scroll_rows(topics * self.workspace.window_rows)
        elif self._number + topics < len(_TOPICS):
            self.choose(max(0, self._number + topics))
        else:
            self.forward()

    next_topic = binding("pagedown", "Next topic", _skip, 1, hint="skip")
    previous_topic = binding("pageup", "Previous topic", _skip, -1)

    @action("enter", "Type a pattern, or go on", "pattern")
    def type_pattern(self) -> None:
        def submit(typed: str) -> None:
            text, given = self.session.text, parse_pattern(typed)
            pattern = text.normalise_pattern(as_sequence(given) if holds_sequences(text) else given)
            if pattern is None:
                raise BwtError("no match crosses from one record to the next")
            if not 0 < len(pattern) <= _LONGEST_PATTERN:
                raise BwtError(f"a pattern here has 1 to {_LONGEST_PATTERN} bytes")
            self._typed = pattern
            self._go(Topic.SEARCH)

        if self._shown_topic is Topic.SEARCH:
            initial = format_pattern(self._typed or self.session.query)
            self.shell.ask(Prompt("Pattern", submit, ESCAPES_HELP, initial))
        else:
            self.forward()

    @action("i", "The lesson on a text you type", "your own text")
    def type_text(self) -> None:
        self._ask_for_text(f"up to {examples.LONGEST_LESSON} symbols")

    def choose(self, index: int) -> None:
        self._go(_TOPICS[index])

    def stage(self) -> Workspace | None:
        if not self._is_whole or (self._topic, self._step) != (Topic.ORDERING, 0):
            return None
        pane, matrix = self.workspace.pane, self.workspace.pane.matrix
        if matrix and not (self._rivals and self._rivals.session.panes[0].matrix is matrix):
            self._rivals = Workspace.showing(pane.name, matrix)
            rival = examples.rival_matrix(matrix)
            self._rivals.add_pane("reordered", rival.order).attach(rival)
            self._rivals.session.split = True
        return self._rivals

    def pane_columns(self) -> int:
        pane = self.workspace.pane
        if not (self._is_whole and pane.matrix):
            return 0
        arrays = max(1, pane.shows_sa + pane.shows_lcp)
        return max(_NARROWEST_PANE, whole_width(pane.matrix) + arrays * _ARRAY_CELLS)

    def filled_rows(self) -> int:
        if self._shown_topic is Topic.SEARCH:
            return 7 + (1 + min(len(self._pattern), 16) if len(self._pattern) > 1 else 0)
        return 5 if self.stage() else self.rows

    def details(self) -> list[Line]:
        topic, steps = self._shown_topic, []
        if topic is Topic.SEARCH and self._pattern:
            steps = [[Span(f"step {self._step} of {len(self._pattern)}")]]
        elif topic is Topic.INVERSION:
            steps = [[Span(f"step {self._step + 1} of {len(self.session.text) + 1}")]]
        number = f"{self._number + 1}/{len(_TOPICS)} " * self._is_whole
        return [[Span(f"{number}{topic.value}")], *steps]

    def hints(self) -> list[Hint]:
        if self._is_at_the_end:
            return [*self.hint(self.forward, "finish"), *self.hint(self.back)]
        more = [self.next_topic] * self._is_whole
        if self._shown_topic is Topic.SEARCH:
            more.insert(0, self.type_pattern)
        return self.hints_for(self.forward, self.back, *more)

    def body(self, width: int, height: int) -> list[Line]:
        prose_width = min(width, _WIDEST_PROSE)
        if (scene := self._scene(self.workspace.pane, prose_width)) is None:
            return wrap("Type a pattern, and see its rows found from its last symbol back.", width)
        lines = scene.working
        for paragraph in reversed(scene.paragraphs if self._is_whole else ()):
            lines = [*wrap(paragraph, prose_width), *[[]] * bool(lines), *lines]
        if len(lines) > height and scene.working:  # the gaps go first, and then the prose
            lines = list(filter(None, lines))
            lines = lines if len(lines) <= height else scene.working
        if (room := height - len(lines) - 1) > 1:
            lines = [*lines, [], *self._afterword(prose_width)[-room:]]
        has_contents = self._is_whole and width >= _WIDEST_PROSE + _CONTENTS_CELLS
        if has_contents and height >= len(_TOPICS):
            return beside(self._contents(), _CONTENTS_CELLS, lines)
        return lines

    def highlight(self, pane: Pane, matrix: Matrix) -> Highlight | None:
        """The user's own search goes before any topic but backward search."""
        is_search = self._shown_topic is Topic.SEARCH
        if not is_search and (pane is not self.workspace.pane or self.session.query):
            return None
        scene = self._scene(pane)
        highlight = scene.highlight if scene else None
        if highlight and self.pane_columns() and not highlight.columns:  # so that F stays put
            gap = Span(" " * _ARRAY_CELLS)
            is_free = highlight.unsorted or not (pane.shows_sa or pane.shows_lcp)
            return replace(highlight, columns=(Column(gap.text, lambda _: gap),) * bool(is_free))
        return highlight

    def caption(self, width: int) -> list[Line]:
        scene = None if self._is_at_the_end else self._scene(self.workspace.pane, width)
        return scene.working if scene else []

    @exported("steps")
    def _steps_table(self) -> Table:
        yield "symbol", "C", "rank_lo", "rank_hi", "lo", "hi"
        for step in backward_steps(self.workspace.matrix, self._pattern):
            after = step.after
            yield format_symbol(step.symbol), step.smaller, *step.ranks, after.start, after.stop

    @property
    def _is_whole(self) -> bool:
        """Whether the pane is the textbook's matrix, of a short text."""
        text = self.session.text
        is_plain = self.workspace.pane.kind == KINDS["marker"] and text.records is None
        return is_plain and len(text) <= examples.LONGEST_LESSON

    @property
    def _shown_topic(self) -> Topic:
        return self._topic if self._is_whole else Topic.SEARCH

    @property
    def _number(self) -> int:
        return _TOPICS.index(self._shown_topic)

    @property
    def _place(self) -> int:
        """The step, which another pane may have fewer of."""
        return min(self._step, len(self._slides(self._shown_topic)) - 1)

    @property
    def _is_at_the_end(self) -> bool:
        return (self._shown_topic, self._step) == (Topic.ORDERING, 1)

    @property
    def _pattern(self) -> bytes:
        if self._typed or not self._is_whole:
            return self._typed
        return examples.telling_pattern(self.session.text.whole().data)

    def _slides(self, topic: Topic) -> list[Slide]:
        matrix = self.workspace.matrix
        if topic is Topic.SEARCH:
            return scenes.search_slides(matrix, self._pattern)
        if topic is Topic.INVERSION:
            return scenes.inversion_slides(matrix)
        run = examples.telling_run(matrix)
        row, in_view = run[0][-1] if run else 1, self.workspace.window_rows
        if topic is Topic.LF and len(matrix) > in_view:  # both ends of the step should show
            row = min(
                range(1, len(matrix)), key=lambda row: max(row, matrix.lf(row) or len(matrix))
            )
        return {
            Topic.ROTATIONS: [Slide(scenes.rotations, 0)],
            Topic.SORTING: [Slide(scenes.by_first_symbol, 0), Slide(scenes.wholly_sorted, 1)],
            Topic.RUNS: [Slide(scenes.last_column, 0)],
            Topic.CONTEXTS: [Slide(scenes.like_contexts, row)],
            Topic.LF: [Slide(scenes.lf_by_rotating, row), Slide(scenes.lf_by_rank)],
            Topic.LOCATING: [Slide(scenes.locating, matrix.find(self._pattern).start)],
            Topic.ORDERING: [Slide(self._reordering), Slide(self._your_turn, 0)],
        }[topic]

    def _scene(self, pane: Pane, width: int = _WIDEST_PROSE) -> Scene | None:
        if not (pane.matrix and self.workspace.pane.matrix and self._pattern):
            return None
        slide = self._slides(self._shown_topic)[self._place]
        return slide.scene(View(pane.matrix, pane.row, self._pattern, width))

    def _reordering(self, view: View) -> Scene:
        stage = self.stage()
        rival = stage.session.panes[1].matrix if stage else None
        assert rival
        return scenes.reordering(view, rival)

    def _your_turn(self, view: View) -> Scene:
        keymap = self.shell.keymap
        keys = [[Span(keymap.key_for(keymap.actions[id]), styles.KEY)] for id in _NEXT_STEPS]
        said = (
            "On a real text, a good ordering can save thousands of runs, and this program "
            "is for finding one. That was the lesson; now it is your turn."
        )
        return Scene([said], beside(keys, 3, [[Span(each)] for each in _NEXT_STEPS.values()]))

    def _afterword(self, width: int) -> list[Line]:
        if self._shown_topic is Topic.SEARCH:
            steps = backward_steps(self.workspace.matrix, self._pattern)[: self._step]
            return list(map(scenes.step_taken, range(1, len(steps) + 1), steps))
        if self._shown_topic is not Topic.ROTATIONS:
            return []
        forward, own = self.key(self.forward), self.key(self.type_text)
        return wrap(f"Press {forward} to go on, or {own} to use your own text.", width, styles.KEY)

    def _contents(self) -> list[Line]:
        def line(index: int, topic: Topic) -> Line:
            is_here = topic is self._topic
            span = (Span if is_here else quiet)(f"{' ▸'[is_here]}{index + 1} {topic.value}")
            return [span._replace(click=("entry", index))]

        return list(map(line, range(len(_TOPICS)), _TOPICS))

    def _go(self, topic: Topic, step: int = 0) -> None:
        self._topic, self._step = topic, step
        if topic is Topic.SEARCH:
            self.workspace.show_pattern(self._pattern[len(self._pattern) - step :])
            return
        self.session.split, self.session.query, self.workspace.pane.column = False, b"", 0
        if (row := self._slides(topic)[step].row) is not None:
            self.workspace.go_to_row(row, row if row < self.workspace.window_rows else None)

    def _ask_for_text(self, help: str) -> None:
        def submit(typed: str) -> None:
            self.shell.switch_to(lesson_document(parse_pattern(typed)))

        self.shell.ask(Prompt("Text", submit, help, examples.LESSON_TEXT))
