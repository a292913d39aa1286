"""The commands in the README, the tutorials and the page for newcomers, run as they stand."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

PAGES = [
    ROOT / "README.md",
    ROOT / "CONTRIBUTING.md",
    ROOT / "data/README.md",
    *sorted((ROOT / "docs").rglob("*.md")),
]


@pytest.mark.parametrize(
    "page",
    ["README.md", "docs/guide/tutorial.md", "docs/guide/ordination.md", "docs/guide/migrating.md"],
)
def test_the_commands_work_and_print_what_the_page_shows(page, tmp_path):
    text, output, ran = (ROOT / page).read_text(encoding="utf-8"), "", 0
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for block in re.finditer(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        language, body = block.groups()
        if language == "toml":
            name = re.findall(r"`(\w+\.toml)`", text[: block.start()])[-1]
            (tmp_path / name).write_text(body)
        elif language == "text":
            assert body.strip() in output
        elif not body.startswith("make "):  # CI runs those; one of them is running this test
            command = [sys.executable, "-c"] if language == "python" else ["sh", "-ec"]
            environment = os.environ | {"PATH": path}
            done = subprocess.run(
                [*command, body], cwd=tmp_path, env=environment, capture_output=True, text=True
            )
            output, ran = done.stdout + done.stderr, ran + 1
            assert done.returncode == int("# is refused" in body), output
    assert ran >= 2


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```", "", page.read_text("utf-8"))
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


def test_the_examples_for_contributors_are_in_the_source():
    page = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
    package = ROOT / "smacofcli"
    source = "".join(path.read_text(encoding="utf-8") for path in package.rglob("*.py"))
    examples = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert len(examples) == 5
    assert [example for example in examples if example not in source] == []
    for name in re.findall(r"[` ]((?:\w+/)+[\w.-]*)`", page):
        assert (ROOT / name).exists() or (package / name).exists(), name
