"""How people write an ordering: a preset, a list, JSON or a file; and its shortest spelling."""

import hashlib
import json
import re
import shlex
import string
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from platformdirs import user_state_path

from bwt_tui.base.choices import MAX_CONTEXT, PRESETS
from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import write_file
from bwt_tui.base.notes import give_note
from bwt_tui.base.typed_files import describe_fault, read_typed_file, without_fence
from bwt_tui.orderings.contexts import Contexts
from bwt_tui.orderings.model import Ordering, PublicOrder
from bwt_tui.orderings.presets import common_alphabet, preset_order
from bwt_tui.text.model import Source

OrderSpec = str | bytes | Sequence[int] | Mapping[str, object] | Ordering
"""A preset's name, a list such as `c,a,0x2c`, `@FILE`, byte values, or `optimize`'s JSON object."""

# These mean nothing to a shell, and start no formula in a spreadsheet.
_WRITTEN_PLAIN = frozenset((string.ascii_letters + string.digits + "._:/%").encode())
# In a list, these brackets would be symbols. The others are slips, which get their own message.
_JSON_START = re.compile(r'\s*(\[\s*[0-9]|\{\s*("|\W?\w\w+\W?\s*:|/[/*])|(//|/\*|# ).*\n\s*\{)')

# About three lines of JSON.
_MOST_SYMBOLS_SHOWN = 40


def resolve_order(spec: OrderSpec, *texts: Source, seed: int = 0) -> Ordering:
    """The ordering that `spec` gives to the symbols of these texts."""
    named = read_spec(spec)
    if isinstance(named, str):
        preset, _, own_seed = named.partition(":")
        return Ordering(preset_order(preset, texts, int(own_seed or seed)))
    alphabet = common_alphabet(texts)
    if (symbols := named.symbols) and set(symbols).isdisjoint(alphabet + texts[0].separator):
        is_case = any(text.records is not None for text in texts) and symbols.upper() != symbols
        hint = "; sequence files are read in upper case" * is_case
        give_note(f"the ordering names no byte of the text, so this is byte order{hint}")
    return named.restricted_to(alphabet)


def read_spec(spec: OrderSpec) -> str | Ordering:
    """A preset as it is, or else the ordering that `spec` names. A pipe can be read only once."""
    if isinstance(spec, Mapping):
        return _from_object(spec)
    if isinstance(spec, Ordering):
        return spec
    if isinstance(spec, PublicOrder):
        return spec.ordering
    if not isinstance(spec, str):
        return Ordering(_from_values(list(spec)))
    if spec in PRESETS or re.fullmatch(r"random:[0-9]{1,18}", spec):
        return spec
    return read_order(Path(spec[1:])) if re.match("@[^,]", spec) else parse_order(spec)


def parse_order(written: str) -> Ordering:
    """Read a list such as `c,a,0x2c`, a JSON array, or what `optimize` printed."""
    written = without_fence(written).strip("\r\n")
    if not written.strip():
        raise BwtError("the ordering is empty")
    if _JSON_START.match(written):
        return _from_json(written)
    if reported := re.search("^order: (.+)", written, re.MULTILINE):
        written = reported[1]
        if re.match("'?@[^,]", written):
            raise BwtError(f"this report's ordering is in a file: give --order {written[:200]}")
    if written.startswith("'{"):  # as it was quoted for a shell
        return _from_json(written[1:])
    items = [item for line in re.split("[\r\n]", written) for item in _split_items(line)]
    return Ordering(_from_values([_parse_symbol(item, alone=len(items) == 1) for item in items]))


def read_order(path: Path) -> Ordering:
    """Read an ordering from a file in UTF-8 or UTF-16."""
    if path.suffix == ".bwts":
        raise BwtError(f"{path} is a session; `bwt-tui stop {path} --json` prints its run's best")
    written = read_typed_file(path, "ordering", long_json=True)
    try:
        return parse_order(written)
    except BwtError as error:
        raise BwtError(f"{path}: {error}") from error


def format_order(order: Ordering) -> str:
    """A list that can be pasted, unquoted, after `--order`. With contexts it is JSON, and long."""
    if order.contexts:
        fields = {"order": list(order.symbols), **order.contexts.to_dict()}
        return json.dumps(fields, separators=(",", ":"))
    return ",".join(map(format_symbol, order.symbols))


def format_symbol(symbol: int) -> str:
    """One item of a written ordering."""
    return chr(symbol) if symbol in _WRITTEN_PLAIN else f"0x{symbol:02x}"


def _split_items(line: str) -> list[str]:
    """A blank between two commas is the space symbol; other blanks are padding."""
    items = line.strip().removesuffix(",").split(",") if line.strip() else []
    return [item.strip() or item[:1] for item in items]


def _parse_symbol(item: str, *, alone: bool) -> int:
    if len(item) == 1 and item.isascii():
        return ord(item)
    if re.fullmatch(r"0[xX][0-9a-fA-F]{1,2}", item):
        return int(item, 16)
    if not item:
        raise BwtError("the ordering has an empty item; write a comma as 0x2c")
    if alone and item.isascii():
        raise BwtError(
            f"unknown ordering {item[:40]!r}: give a list such as c,a,b, @FILE, "
            f"or one of {', '.join(PRESETS)}"
        )
    raise BwtError(f"{item[:40]!r} is not one byte; write one ASCII character, or hex such as 0xe9")


def _from_json(written: str) -> Ordering:
    try:
        parsed, _ = json.JSONDecoder(object_pairs_hook=_unique_keys).raw_decode(written.lstrip())
    except BwtError:
        raise
    except json.JSONDecodeError as error:
        raise BwtError(f"the ordering is not valid JSON at {describe_fault(error)}") from error
    except (ValueError, RecursionError) as error:
        raise BwtError("the ordering is not valid JSON") from error
    return _from_object(parsed if isinstance(parsed, dict) else {"order": parsed})


def _from_object(fields: Mapping[str, object]) -> Ordering:
    values, depth, lists = (fields.get(name) for name in ("order", "context", "contexts"))
    if not isinstance(values, list | tuple | bytes):
        raise BwtError('the JSON has no "order" list')
    base = _from_values(values)
    if not lists and isinstance(saved := fields.get("contexts_file"), str):
        raise BwtError(f"this JSON's table is in a file: give --order {'@' + saved!r:.200}")
    if not lists and not depth:
        return Ordering(base)
    if not isinstance(lists, Mapping):
        raise BwtError('the JSON has no "contexts" object')
    if type(depth) is not int or not 0 <= depth <= MAX_CONTEXT:
        raise BwtError(f'"context", the length of the contexts, must be from 0 to {MAX_CONTEXT}')
    table = dict(_context_and_list(*item, depth) for item in lists.items())
    if len(table) < len(lists):
        raise BwtError("the JSON names a context twice")
    if not base.startswith(table.pop(b"", b"")):
        raise BwtError('the empty context has the base ordering, yet differs from "order"')
    return Ordering(base, Contexts.of(depth, table))


def _context_and_list(name: str, values: object, depth: int) -> tuple[bytes, bytes]:
    try:
        context = bytes.fromhex(name)
    except (ValueError, TypeError) as error:
        raise BwtError(f"the context {name!r:.40} is not bytes in hex, such as 7468") from error
    if len(context) > depth:
        raise BwtError(f'the context {context.hex():.40} is longer than "context", {depth}')
    if not isinstance(values, list | tuple | bytes):
        raise BwtError(f"the context {context.hex()} has no list of byte values")
    try:
        return context, _from_values(values)
    except BwtError as error:
        raise BwtError(f"the context {context.hex()}: {error}") from error


def _unique_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    if len(fields := dict(pairs)) < len(pairs) and all(type(each) is list for _, each in pairs):
        raise BwtError("the JSON names a context twice")
    return fields


def _from_values(values: Sequence[int]) -> bytes:
    seen = set()
    for value in values:
        if not isinstance(value, int | np.integer) or not 0 <= value <= 255:
            raise BwtError(f"an ordering holds byte values from 0 to 255, not {value!r:.40}")
        if value in seen:
            raise BwtError(f"the ordering names {format_symbol(value)} twice")
        seen.add(value)
    return bytes(values)


def has_long_table(order: Ordering) -> bool:
    return len(order.contexts.symbols) > _MOST_SYMBOLS_SHOWN


def order_argument(order: Ordering, text_name: str, saved: Path | None = None) -> str:
    """What to put after `--order` in a shell. A long table goes to a file, if not yet `saved`."""
    if has_long_table(order):
        return shlex.quote(f"@{saved or save_order(order, text_name)}")
    return shlex.quote(format_order(order))


def save_order(order: Ordering, text_name: str) -> Path:
    """Write the JSON in the user's state folder, or else the temporary one, and say where.

    The name depends on the contents, so no other ordering is ever overwritten.
    """
    contents = f"{format_order(order)}\n".encode()
    stem = re.sub(r"[^\w.]+", "-", Path(text_name).name, flags=re.ASCII).strip("-.")[:40] or "text"
    name = f"{stem}.k{order.depth}-{hashlib.sha256(contents).hexdigest()[:8]}.json"
    try:
        folder = user_state_path("bwt-tui") / "orderings"
        folder.mkdir(parents=True, exist_ok=True)
        write_file(path := folder / name, contents)
    except (BwtError, OSError, RuntimeError):  # the home is full, read-only or missing
        write_file(path := Path(tempfile.gettempdir(), name), contents)
    return path
