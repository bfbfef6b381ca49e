"""Runs the examples in docs/python.md in turn, and compares what they print with what they say."""

import os
import re
import subprocess
import sys
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "python.md"


def test_the_examples_print_what_they_say(client, tmp_path):
    examples = re.findall(r"```python\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    assert len(examples) >= 4
    settings = {"DASK_SCHEDULER_ADDRESS": client.scheduler.address, "PYTHONUTF8": "1"}
    for example in examples:
        printed = subprocess.check_output(
            [sys.executable, "-c", example], cwd=tmp_path, env=os.environ | settings
        )
        assert printed.decode().splitlines() == re.findall(r"print\(.*  # (.*)", example)
