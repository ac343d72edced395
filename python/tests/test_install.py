"""Installs the project as users do, outside the checkout, and runs every snippet of the docs there."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import zipfile

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the snippets are for a POSIX shell")


def run(command, folder, **environment):
    """Run a command with no trace of the checkout in its environment."""
    clean = {name: value for name, value in os.environ.items() if name not in ("H2FLOW_BINARY", "PYTHONPATH")}
    done = subprocess.run(command, cwd=folder, env=clean | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def snippets(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
    assert found, f"{page} has no {language} snippet"
    return found


@pytest.fixture(scope="module")
def clone(repository, tmp_path_factory):
    """A repository of the working tree as it is, committed or not."""
    folder = tmp_path_factory.mktemp("clone")
    for name in run(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"], repository).split("\0"):
        if (repository / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(repository / name, folder / name)
    author = ["-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false"]
    for command in (["init"], ["add", "."], [*author, "commit", "--no-verify", "-m", "Copy"]):
        run(["git", *command], folder)
    return folder


@pytest.fixture(scope="module")
def reader(clone, tmp_path_factory):
    """The folder of someone who has followed the tutorial's shell snippets, which install from a git URL."""
    folder = tmp_path_factory.mktemp("reader")
    commands = "".join(snippets(clone / "docs/tutorial.md", "sh")).replace("/path/to/clone", str(clone))
    # Not compiling the dependencies ahead of time halves the wait.
    run(["bash", "-euc", commands], folder, PIP_NO_COMPILE="0")
    return folder


def run_script(text, folder, python):
    (folder / "page.py").write_text(text, encoding="utf-8")
    return run([python, "page.py"], folder, MPLBACKEND="agg")


def test_the_tutorial(clone, reader):
    run_script("".join(snippets(clone / "docs/tutorial.md", "python")), reader, reader / ".venv/bin/python")
    assert (reader / "policies.png").read_bytes().startswith(b"\x89PNG")


def test_every_query_has_an_answer(clone, reader):
    page = clone / "docs/queries.md"
    checks = [f"assert len(run.sql({query!r})), {query!r}\n" for query in snippets(page, "sql")]
    assert run_script("".join(snippets(page, "python") + checks), reader, reader / ".venv/bin/python")


def test_the_python_page(repository, workspace):
    script = "".join(snippets(repository / "docs/python.md", "python"))
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_benchmark_page(clone, reader):
    script = "".join(snippets(clone / "docs/benchmark.md", "python"))
    assert "report.html" in run_script(script, reader, reader / ".venv/bin/python")


def test_the_protocol_page(clone, reader):
    shutil.copytree(clone / "examples", reader / "examples")
    commands = ". .venv/bin/activate\n" + "".join(snippets(clone / "docs/protocol.md", "sh"))
    output = run(["bash", "-euo", "pipefail", "-c", commands], reader)
    assert "linepack " in output
    assert '{"type":"end","step":2,' in output


def test_a_wheel_needs_no_go(clone, tmp_path):
    run([sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path], clone)  # by way of the source archive
    [wheel] = tmp_path.glob("*.whl")
    assert not wheel.name.endswith("-any.whl")
    assert "h2flow/py.typed" in zipfile.ZipFile(wheel).namelist()

    run([sys.executable, "-m", "venv", "--without-pip", "venv"], tmp_path)
    scripts = tmp_path / "venv/bin"
    run([sys.executable, "-m", "pip", "--python", scripts / "python", "install", "--no-deps", wheel], tmp_path)
    # The tutorial's environment checks the list of dependencies; this one borrows them.
    [packages] = tmp_path.glob("venv/lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    script = "import h2flow; print(h2flow.__file__, len(h2flow.run(steps=9, policies=lambda _: {}).table('steps')))"
    assert run(["python", "-c", script], tmp_path, PATH=str(scripts)).split() == [
        str(packages / "h2flow/__init__.py"),
        "9",
    ]
    assert "8760 steps" in run(["h2flow", "run", "--out", "year"], tmp_path, PATH=str(scripts))
    assert f'"version": "{wheel.name.split("-")[1]}"' in (tmp_path / "year/manifest.json").read_text()


def test_go_install(clone, tmp_path):
    run(["go", "install", "./cmd/h2flow"], clone, GOBIN=str(tmp_path))
    assert "24 steps" in run([tmp_path / "h2flow", "run", "--steps", "24"], tmp_path)
