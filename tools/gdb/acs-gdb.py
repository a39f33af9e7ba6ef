"""gdb's `acs` commands, and the hook that selects the frame named by a violation.

They read the frame table from the program's memory, so they need no debug information.
libunwind-acs/format/acs_table.h defines the table.
"""

from __future__ import annotations

import re
import struct
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import gdb

ENTRY = struct.Struct("<iIi")
LAYOUT = struct.Struct("<IBBBBBB")

LINK_NONE = 0
LINK_NAMES = ("leaf", "nomask", "masked", "wide", "nonce", "cfa", "cfa+nonce")
FRAME_ROOT = 16
FRAME_SIGNAL = 32
FRAME_HANDWRITTEN = 64
FRAME_LINKS_LATE = 128
ROW_SAVED = 1
ROW_LINKED = 2
ROW_BASE_MASK = 12
ROW_BASE_OTHER = 8

# A check counts from the caller of one of these, or of the runtime's hand-written frames.
INSPECTORS = ("acs_verify_chain", "acs_backtrace", "_Unwind_Backtrace")

# How far from the top of the stack a check can have begun.
RUNTIME_FRAMES = 32

WORD_MASK = 2**64 - 1


def unpack(shape: struct.Struct, address: int) -> tuple[int, ...]:
    return shape.unpack(gdb.selected_inferior().read_memory(address, shape.size))


def read_word(address: int) -> int:
    return unpack(struct.Struct("<Q"), address)[0]


def bytes_from(address: int) -> Iterator[int]:
    while True:
        yield unpack(struct.Struct("B"), address)[0]
        address += 1


def read_uleb128(stream: Iterator[int]) -> int:
    value = shift = 0
    while (byte := next(stream)) & 0x80:
        value |= (byte & 0x7F) << shift
        shift += 7
    return value | byte << shift


class Layout(NamedTuple):
    """What the table says of a function at one instruction."""

    link: int = LINK_NONE
    flags: int = 0
    link_slot: int = 0
    saved: bool = False  # the link is in its slot

    def mode(self) -> str:
        if self.flags & FRAME_ROOT:
            return "root"
        if self.flags & FRAME_SIGNAL:
            return "signal"
        return LINK_NAMES[self.link] if self.link < len(LINK_NAMES) else "unknown"


def read_layout(address: int, instruction: int) -> Layout:
    _, link, flags, _, link_slot, _, saved_count = unpack(LAYOUT, address)
    rows = bytes_from(address + LAYOUT.size + 2 * saved_count)
    state = 0
    for _ in range(read_uleb128(rows)):
        instruction -= read_uleb128(rows)
        if instruction < 0:
            break
        state = read_uleb128(rows)
        if state & ROW_BASE_MASK == ROW_BASE_OTHER:
            next(rows)
    holds_link = ROW_LINKED if flags & FRAME_LINKS_LATE else ROW_SAVED
    return Layout(link, flags, link_slot, bool(state & holds_link))


class Tables:
    """The frame tables of the modules that are loaded now."""

    def __init__(self) -> None:
        listing = gdb.execute("info files", to_string=True)
        sections = re.findall(r"(0x\w+) - (0x\w+) is acs_frames\b", listing)
        self.ranges = [(int(begin, 16), int(end, 16)) for begin, end in sections]

    def find(self, site: int) -> Layout | None:
        for begin, end in self.ranges:
            low, high = 0, (end - begin) // ENTRY.size
            while low < high:
                middle = (low + high) // 2
                entry = begin + middle * ENTRY.size
                if unpack(ENTRY, entry)[1] == 0:
                    # The entry of an empty function may be out of order.
                    middle, entry = low, begin + low * ENTRY.size
                code, size, layout = unpack(ENTRY, entry)
                offset = site - (entry + code)
                if offset < 0 and middle > low:
                    high = middle
                elif not 0 <= offset < size:
                    low = middle + 1
                else:
                    return read_layout(entry + 8 + layout, offset // 4) if layout else Layout()
        return None


class Activation(NamedTuple):
    """A frame on the stack, without the ones that gdb makes up for inlining and tail calls."""

    frame: gdb.Frame
    innermost: gdb.Frame  # the function inlined at this point, or else the frame itself
    site: int  # an address within the current instruction or call


def activations() -> Iterator[Activation]:
    frame = gdb.newest_frame()
    innermost = None
    interrupted = True
    while frame is not None:
        if frame.type() != gdb.TAILCALL_FRAME:
            if innermost is None:
                innermost = frame
            if frame.type() != gdb.INLINE_FRAME:
                yield Activation(frame, innermost, frame.pc() - (0 if interrupted else 1))
                interrupted = frame.type() in (gdb.SIGTRAMP_FRAME, gdb.DUMMY_FRAME)
                innermost = None
        try:
            frame = frame.older()
        except gdb.error as error:
            print(f"gdb cannot unwind further: {error}")
            return


def register(frame: gdb.Frame | None, name: str) -> int | None:
    try:
        return None if frame is None else int(frame.read_register(name)) & WORD_MASK
    except gdb.error:
        return None


def read_slot(frame: gdb.Frame, slot: int) -> int | None:
    try:
        cfa = register(frame.older(), "sp")
        return None if cfa is None else read_word(cfa - 8 * slot)
    except gdb.error:
        return None


def show_word(value: int | None) -> str:
    return "?" if value is None else f"{value:#018x}"


def describe(frame: gdb.Frame, layout: Layout | None) -> tuple[str, str, str, str]:
    """The mode, token, link and function columns."""
    if frame.type() == gdb.SIGTRAMP_FRAME:
        return "kernel", "-", "-", "<signal handler called>"
    name = frame.name() or f"{frame.pc():#x}"
    if layout is None:
        return "none", "-", "-", name
    token = show_word(register(frame, "x28"))
    if layout.link == LINK_NONE or not layout.saved:
        return layout.mode(), token, "-", name
    return layout.mode(), token, show_word(read_slot(frame, layout.link_slot)), name


def require_stack() -> None:
    try:
        architecture = gdb.newest_frame().architecture().name()
    except gdb.error:
        raise gdb.GdbError("The program has no stack: it is not running.") from None
    if not architecture.startswith("aarch64"):
        raise gdb.GdbError(f"The program is for {architecture}, not AArch64.")


def last_violation() -> tuple[int, int] | None:
    """The code address and the depth that the message gave."""
    try:
        record = int(gdb.parse_and_eval("(unsigned long long) &__acs_last_violation"))
        address, depth = read_word(record), read_word(record + 8)
    except gdb.error:
        return None
    return (address, depth) if address or depth else None


def begins_check(activation: Activation, tables: Tables) -> bool:
    layout = tables.find(activation.site)
    handwritten = layout is not None and layout.flags & FRAME_HANDWRITTEN != 0
    return handwritten or activation.frame.name() in INSPECTORS


def offending_frame(address: int, depth: int) -> gdb.Frame | None:
    """In a recursion many frames have the address, and only the depth tells them apart."""
    stack = list(islice(activations(), depth + RUNTIME_FRAMES))
    tables = Tables()
    callers = (n + 1 for n, each in enumerate(stack[:RUNTIME_FRAMES]) if begins_check(each, tables))
    expected = next(callers, 0) + depth
    for each in stack[expected : expected + 1] + stack[depth:]:
        if each.site == address:
            return each.innermost
    return None


def select_violation(address: int, depth: int) -> None:
    frame = offending_frame(address, depth)
    if frame is None:
        print(f"The violation is at {address:#x}, which is in no frame of this thread.")
        return
    print("The violation is in this frame:")
    frame.select()
    gdb.execute("frame")


class Acs(gdb.Command):
    """Inspect the authenticated call stack."""

    def __init__(self) -> None:
        super().__init__("acs", gdb.COMMAND_STACK, prefix=True)


class Chain(gdb.Command):
    """List the frames with their mode, token and link.
    Usage: acs chain [COUNT]

    The token is x28 in the frame. The link is the caller's token, as the frame has saved it.
    Nothing is verified, since only the program has the keys."""

    COLUMNS = "{:<5} {:<9} {:<19} {:<19} {}"

    def __init__(self) -> None:
        super().__init__("acs chain", gdb.COMMAND_STACK)

    def invoke(self, argument: str, from_tty: bool) -> None:
        if argument and not argument.isdecimal():
            raise gdb.GdbError(f"Expected a number of frames, not '{argument}'.")
        require_stack()
        tables = Tables()
        print(self.COLUMNS.format("Frame", "Mode", "Token", "Link", "Function"))
        # The chain's root lies beyond main.
        with gdb.with_parameter("backtrace past-main", True):
            for frame, _, site in islice(activations(), int(argument) if argument else None):
                print(self.COLUMNS.format(f"#{frame.level()}", *describe(frame, tables.find(site))))


class Violation(gdb.Command):
    """Select the frame that the violation's message names.
    Usage: acs violation

    This happens by itself when a running program stops. Use it on a core file."""

    def __init__(self) -> None:
        super().__init__("acs violation", gdb.COMMAND_STACK)

    def invoke(self, argument: str, from_tty: bool) -> None:
        if argument:
            raise gdb.GdbError("This command takes no argument.")
        require_stack()
        violation = last_violation()
        if violation is None:
            raise gdb.GdbError("No violation is on record.")
        select_violation(*violation)


def on_stop(event: gdb.StopEvent) -> None:
    if isinstance(event, gdb.SignalEvent) and event.stop_signal == "SIGABRT":
        violation = last_violation()
        if violation is not None:
            select_violation(*violation)


Acs()
Chain()
Violation()
gdb.events.stop.connect(on_stop)
