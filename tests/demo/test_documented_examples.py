import os
import re
import subprocess
import sys
from pathlib import Path

from pypdf import PdfReader

API_MANUAL = Path(__file__).parents[2] / "docs/api.md"


def test_the_manuals_curl_examples_work_as_printed(installation, tmp_path_factory):
    script = "".join(re.findall(r"```sh\n(.*?)```", API_MANUAL.read_text(), re.DOTALL))
    script = script.replace("http://127.0.0.1:8000", installation.url).replace(
        ".venv/bin", os.fspath(Path(sys.executable).parent)
    )
    folder = tmp_path_factory.mktemp("examples")
    with installation.serving():
        ran = subprocess.run(
            ["bash", "-euo", "pipefail", "-c", script],
            cwd=folder,
            env=installation.environment | {"no_proxy": "127.0.0.1"},
            capture_output=True,
            text=True,
            check=False,
        )
    assert (ran.returncode, ran.stderr) == (0, "")
    assert ran.stdout.splitlines()[-1] == "confirmed"
    assert "Forward Capacity Market" in PdfReader(folder / "statement.pdf").pages[0].extract_text()
