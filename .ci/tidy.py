"""Run clang-tidy on the C++ sources, or on the files named, with the flags of the last build."""

import json
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def compile_commands() -> dict[str, dict[str, str]]:
    """One command per source. A vector source is checked as its widest instruction set."""
    database = max(ROOT.glob("build/*/compile_commands.json"), key=lambda p: p.stat().st_mtime)
    commands = json.loads(database.read_text())
    for entry in commands:  # Clang cannot read another compiler's precompiled header.
        entry["command"] = re.sub(r" -include \S*cmake_pch\S*", "", entry["command"])
    commands.sort(key=lambda entry: "GRAPHKIN_ISA_AVX512" in entry["command"])
    return {e["file"]: e for e in commands if Path(e["file"]).is_relative_to(ROOT / "cpp")}


def main() -> int:
    commands = compile_commands()
    files = [str(Path(name).resolve()) for name in sys.argv[1:]] or sorted(commands)
    clang_tidy = Path(sys.executable).with_name("clang-tidy")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "compile_commands.json").write_text(json.dumps(list(commands.values())))

        def passes(file: str) -> bool:
            run = subprocess.run(
                [clang_tidy, "--quiet", "-p", folder, file], capture_output=True, text=True
            )
            if run.returncode:
                print(run.stdout + run.stderr, flush=True)
            return run.returncode == 0

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            failures = list(pool.map(passes, files)).count(False)
    print(f"clang-tidy: {len(files)} files checked, {failures} with findings")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
