"""Processor instructions that numba does not offer. LLVM finds each target's form of them.

Arrays are passed as `compiling.pointer` gives them. The Python bodies say what each one does, and
run under `NUMBA_DISABLE_JIT=1`. Under `NUMBA_BOUNDSCHECK=1`, every byte read must be in the array.
"""

from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from bwt_tui.base.arrays import Bytes
from bwt_tui.base.jit.pointers import address_at

WIDTH = 32
"""How many bytes `matching_bytes` reads from each place, whether or not they match."""

_BYTE, _INT, _WORD = ir.IntType(8), ir.IntType(32), ir.IntType(64)
_VECTOR = ir.VectorType(_BYTE, WIDTH)


def matching_bytes(text: Bytes, first: int, second: int) -> int:
    """For how many bytes, up to `WIDTH`, the text is the same from two places."""
    return next((at for at in range(WIDTH) if text[first + at] != text[second + at]), WIDTH)


def first_byte(text: Bytes, start: int, wanted: int) -> int:
    """How far from `start` the low byte of `wanted` first occurs, or else `WIDTH`."""
    return next((at for at in range(WIDTH) if text[start + at] == int(wanted) & 255), WIDTH)


def leading_word(text: Bytes, start: int, length: int) -> int:
    """From 1 to 8 bytes as a signed 64-bit number, the last of them lowest. It reads all 8."""
    return int.from_bytes(bytes(text[start : start + length]).rjust(8, b"\0"), signed=True)


def count_ones(word: int) -> int:
    """How many of a 64-bit word's bits are set."""
    return (int(word) % (1 << 64)).bit_count()


def bit_length(number: int) -> int:
    """How many bits a number from 0 to 2⁶³ − 1 has."""
    return int(number).bit_length()


def prefetch(array: Any, index: int) -> None:
    """Start loading an item into the cache. Any index is harmless."""


def _load(context: Any, builder: Any, start: Any, place: Any, kind: Any) -> Any:
    address = address_at(context, builder, start, place, context.get_abi_sizeof(kind))
    return builder.load(builder.bitcast(address, kind.as_pointer()), align=1)


def _first_lane(builder: Any, flags: Any) -> Any:
    count = builder.cttz(builder.bitcast(flags, ir.IntType(WIDTH)), ir.IntType(1)(0))
    return builder.zext(count, _WORD)


def _matching_bytes(_: Any, text: Any, first: Any, second: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        start, *places = arguments
        vectors = (_load(context, builder, start, place, _VECTOR) for place in places)
        return _first_lane(builder, builder.icmp_unsigned("!=", *vectors))

    return types.int64(text, types.int64, types.int64), generate


def _first_byte(_: Any, text: Any, start: Any, wanted: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        bytes_, place, byte = arguments
        seed = builder.insert_element(_VECTOR(None), builder.trunc(byte, _BYTE), _INT(0))
        copies = builder.shuffle_vector(seed, seed, ir.VectorType(_INT, WIDTH)(None))
        loaded = _load(context, builder, bytes_, place, _VECTOR)
        return _first_lane(builder, builder.icmp_unsigned("==", loaded, copies))

    return types.int64(text, types.int64, types.int64), generate


def _leading_word(_: Any, text: Any, start: Any, length: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        bytes_, place, size = arguments
        word = builder.bswap(_load(context, builder, bytes_, place, _WORD))
        return builder.lshr(word, builder.sub(_WORD(64), builder.mul(size, _WORD(8))))

    return types.int64(text, types.int64, types.int64), generate


def _count_ones(_: Any, word: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), generate


def _bit_length(_: Any, number: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.sub(_WORD(64), builder.ctlz(arguments[0], ir.IntType(1)(0)))

    return types.int64(types.int64), generate


def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        item = address_at(context, builder, arguments[0], arguments[1], count=0)
        address = builder.bitcast(item, _BYTE.as_pointer())
        signature = ir.FunctionType(ir.VoidType(), [address.type, _INT, _INT, _INT])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], signature)
        for_reading, into_every_level, as_data = _INT(0), _INT(3), _INT(1)
        builder.call(function, [address, for_reading, into_every_level, as_data])
        return context.get_dummy_value()

    return types.void(array, types.int64), generate


if not numba.config.DISABLE_JIT:
    matching_bytes = intrinsic(_matching_bytes)
    first_byte = intrinsic(_first_byte)
    leading_word = intrinsic(_leading_word)
    count_ones = intrinsic(_count_ones)
    bit_length = intrinsic(_bit_length)
    prefetch = intrinsic(_prefetch)
