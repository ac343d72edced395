"""The guide's commands print what it says, and the manual's links lead somewhere.

UPDATE_GUIDE=1 writes today's figures into the guide.
"""

import os
import re
import subprocess
import sys

import pytest

NUMBER = r"\d[\d,]*(?:\.\d+)?"


def shape(line):
    """A pattern for a quoted line, with any spacing and any numbers. A final ... stands for the rest."""
    parts = [re.escape(part) for part in re.split(NUMBER, " ".join(line.removesuffix("...").split()))]
    return re.compile(f"({NUMBER})".join(parts) + ("" if line.endswith("...") else "$"))


def figures(line):
    return [float(number.replace(",", "")) for number in re.findall(NUMBER, line)]


def printed_lines(quoted, output):
    """Pair each quoted line with the next line of the output that has its words."""
    remaining = iter(output.splitlines())
    for line in quoted:
        found = next((printed for printed in remaining if shape(line).match(" ".join(printed.split()))), None)
        assert found is not None, f"the guide quotes {line!r}, but the command printed:\n{output}"
        yield line, found


@pytest.mark.skipif(sys.platform == "win32", reason="the commands are for a POSIX shell")
def test_the_guide(repository, h2flow_binary, tmp_path):
    page = repository / "docs/guide.md"
    text = page.read_text(encoding="utf-8")
    for name, content in re.findall(r"^```\w+ file=(\S+)\n(.*?)^```$", text, re.MULTILINE | re.DOTALL):
        (tmp_path / name).write_text(content, encoding="utf-8")
    commands = re.findall(r"^\$ (.*)\n((?:[^$`].*\n)*)", text, re.MULTILINE)
    assert len(commands) >= 8
    for command, quoted in commands:
        script = 'h2flow() { "$0" "$@"; }; ' + command.replace("/path/to/clone", '"$1"')
        done = subprocess.run(
            ["bash", "-c", script, h2flow_binary, repository], cwd=tmp_path, capture_output=True, text=True
        )
        assert (done.returncode, done.stderr) == (0, ""), command
        for line, printed in printed_lines([line for line in quoted.splitlines() if line != "..."], done.stdout):
            if os.environ.get("UPDATE_GUIDE") and not line.endswith("..."):
                text = text.replace(f"\n{line}\n", f"\n{printed}\n")
                page.write_text(text, encoding="utf-8")
            else:
                # Plans are local optima, and another processor may round its way to a neighbouring one.
                expected = pytest.approx(figures(line), rel=1e-3)
                assert figures(printed)[: len(figures(line))] == expected, "if that is right, run with UPDATE_GUIDE=1"
    assert "“electrolyser” was out of service" in (tmp_path / "runs/first/report.html").read_text(encoding="utf-8")


def prose(page):
    return re.sub(r"^```.*?^```$", "", page.read_text(encoding="utf-8"), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere(repository):
    broken = []
    for page in [repository / "README.md", *repository.glob("docs/*.md")]:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert not broken


def test_the_index_has_every_page(repository):
    index = prose(repository / "docs/README.md")
    assert [page.name for page in repository.glob("docs/*.md") if f"({page.name})" not in index] == ["README.md"]
