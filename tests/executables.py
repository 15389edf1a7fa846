"""Writes tiny x86-64 programs whose call graphs and control-flow graphs are known."""

import struct

BASE = 0x400000
CODE = 0x1000

# {function: (number of if-statements, callees)}. The first is the entry point.
PROGRAM = {
    "start": (0, ["parse", "run", "finish"]),
    "parse": (2, ["log"]),
    "run": (3, ["step", "step", "log"]),
    "step": (1, ["step"]),
    "log": (0, []),
    "finish": (4, ["log"]),
}


def assemble(program):
    """The code, and where each function starts in it. An if-statement adds 2 blocks and 3 jumps."""
    starts = {name: 64 * index for index, name in enumerate(program)}
    code = b""
    for branches, callees in program.values():
        code += b"\x55\x48\x89\xe5"  # push rbp; mov rbp, rsp
        code += b"\x85\xff\x74\x02\xff\xc0" * branches  # test edi, edi; jz +2; inc eax
        for callee in callees:
            code += b"\xe8" + struct.pack("<i", starts[callee] - len(code) - 5)
        code += b"\x5d\xc3"  # pop rbp; ret
        code += b"\xcc" * (-len(code) % 64)
    return code, starts


def elf(program=PROGRAM, *, symbols=True, machine=62):
    """A symbol is the function's name up to any "#", so that two can be alike."""
    code, starts = assemble(program)
    strings, table = b"\0.text\0.symtab\0.strtab\0", bytes(24)
    for name, start in starts.items() if symbols else ():
        table += struct.pack("<IBBHQQ", len(strings), 0x12, 0, 1, BASE + CODE + start, 64)
        strings += name.partition("#")[0].encode() + b"\0"
    table_at = CODE + len(code)
    strings_at = table_at + len(table)
    strings += bytes(-len(strings) % 8)
    section = struct.Struct("<IIQQQQIIQQ").pack
    sections = (
        bytes(64)
        + section(1, 1, 6, BASE + CODE, CODE, len(code), 0, 0, 16, 0)
        + section(7, 2, 0, 0, table_at, len(table), 3, 1, 8, 24)
        + section(15, 3, 0, 0, strings_at, len(strings), 0, 0, 1, 0)
    )
    header = b"\x7fELF\x02\x01\x01".ljust(16, b"\0")
    header += struct.pack("<HHIQQQ", 2, machine, 1, BASE + CODE, 64, strings_at + len(strings))
    header += struct.pack("<IHHHHHH", 0, 64, 56, 1, 64, 4, 3)
    header += struct.pack("<IIQQQQQQ", 1, 5, 0, BASE, BASE, table_at, table_at, 0x1000)
    return header.ljust(CODE, b"\0") + code + table + strings + sections


def pe(program=PROGRAM):
    code = assemble(program)[0].ljust(0x1000, b"\0")
    optional = struct.pack(
        "<HBBIIIIIQII", 0x20B, 0, 0, len(code), 0, 0, CODE, CODE, BASE, 4096, 512
    )
    optional += struct.pack("<6HIIIIHH", 6, 0, 0, 0, 6, 0, 0, CODE + len(code), 512, 0, 3, 0)
    optional += struct.pack("<4QII", 4096, 4096, 4096, 4096, 0, 16) + bytes(16 * 8)
    header = b"MZ".ljust(60, b"\0") + struct.pack("<I", 64) + b"PE\0\0"
    header += struct.pack("<HHIIIHH", 0x8664, 1, 0, 0, 0, len(optional), 0x22) + optional
    header += struct.pack("<8s4I12xI", b".text", len(code), CODE, len(code), 512, 0x60000020)
    return header.ljust(512, b"\0") + code
