import re

import bwt_tui
from tests.samples import prose


async def test_one_key_gives_each_panes_real_sizes(explore):
    text = prose(3000)
    async with explore(text, "ascii", "vowels") as user:
        screen = await user.press("%")
        found = {name: bwt_tui.sizes(text, name) for name in ("ascii", "vowels")}
        least = min(sizes.compressed_bytes for sizes in found.values())
        for name, sizes in found.items():
            *_, line = (line for line in screen.splitlines() if name in line)
            figures = sizes.stats.runs, sizes.stats.rle_bytes, sizes.gamma_bytes
            figures += sizes.compressed_bytes, sizes.index_bytes
            assert re.findall(r"[\d,]+", line) == [f"{figure:,}" for figure in figures]
        assert f"★ {least:,}" in screen
        screen = await user.press("down enter x")
        assert "vowels" not in screen.partition("Sizes")[2].split("╰")[0]
