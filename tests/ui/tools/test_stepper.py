import pytest

from tests import naive


async def test_backward_search(explore):
    async with explore(b"mississippi") as user:
        assert "lo = C[i] + rank(i, 0) = 1 + 0 = 1" in await user.press("\\ 'ssi enter")
        screen = await user.press("right")
        assert "[1, 5)" in screen and "hi = C[s] + rank(s, 5) = 8 + 2 = 10" in screen
        assert screen.count("s ★") == 2 and screen.count("›") == 3
        assert "occurs 2 times" in await user.press("right right right")
        assert "[8, 10)" in await user.press("left")
        assert "does not occur" in await user.press("enter 'zi enter right right")


@pytest.mark.parametrize("order", ["i,m,p,s", "s,m,i,p"])
async def test_each_step_shows_the_rows_of_the_suffix_so_far(explore, order):
    data = b"mississippi"
    positions = naive.suffix_array(data, order.replace(",", "").encode())
    async with explore(data, order) as user:
        await user.press("\\ 'issi enter")
        for suffix in (b"i", b"si", b"ssi", b"issi"):
            rows = [row for row, start in enumerate(positions) if data.startswith(suffix, start)]
            assert f"[{rows[0]}, {rows[-1] + 1})  {len(rows)} rows" in await user.press("right")


async def test_a_pattern_has_a_length_limit(explore):
    async with explore(b"mississippi") as user:
        assert "1 to 200 bytes" in await user.press("\\ enter")


@pytest.mark.parametrize("again", ["\\", "escape \\", "escape t 'backward enter"])
async def test_its_key_always_asks_for_a_pattern(explore, again):
    async with explore(b"mississippi") as user:
        assert "step 0 of 2" in await user.press(f"\\ 'ssi enter {again} 'is enter")
        assert user.explorer.session.text.data == b"mississippi" and not user.explorer.dialog
