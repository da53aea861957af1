"""The tools. Each is a module or folder with a `Panel`, and a line here; none imports another."""

# Under the headings that the help and the list of tools give them.
TOOLS = {
    "Better orderings": [
        "bwt_tui.ui.tools.optimiser.panel:OptimiserPanel",
        "bwt_tui.ui.tools.editor:EditorPanel",
        "bwt_tui.ui.tools.advice:AdvicePanel",
        "bwt_tui.ui.tools.compare:ComparePanel",
        "bwt_tui.ui.tools.sizes:SizesPanel",
        "bwt_tui.ui.tools.landscape:LandscapePanel",
        "bwt_tui.ui.tools.contexts:ContextsPanel",
        "bwt_tui.ui.tools.watch:WatchPanel",
        "bwt_tui.ui.tools.sweep.panel:SweepPanel",
    ],
    "Inside the text": [
        "bwt_tui.ui.tools.text.panel:TextPanel",
        "bwt_tui.ui.tools.around:AroundPanel",
        "bwt_tui.ui.tools.collection:CollectionPanel",
        "bwt_tui.ui.tools.hits:HitsPanel",
        "bwt_tui.ui.tools.variants:VariantsPanel",
        "bwt_tui.ui.tools.reads:ReadsPanel",
        "bwt_tui.ui.tools.repeats:RepeatsPanel",
        "bwt_tui.ui.tools.matches:MatchesPanel",
    ],
    "Textbook": [
        "bwt_tui.ui.tools.lesson.panel:LessonPanel",
        "bwt_tui.ui.tools.cycles:CyclesPanel",
        "bwt_tui.ui.tools.league:LeaguePanel",
        "bwt_tui.ui.tools.debruijn:DeBruijnPanel",
    ],
}
