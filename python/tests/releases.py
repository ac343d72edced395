"""Observes the public surface of a build. As a script, it records that of a release: see testdata/releases."""

import csv
import importlib
import inspect
import io
import json
import os
import pkgutil
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]
RELEASES = REPOSITORY / "testdata" / "releases"
APIDIFF = "v0.0.0-20261211212107-2c960c75c82f"
# A flag in a help text. One space after it leads to the name of its value, and more to its description.
FLAG = re.compile(r"^ +(?:(-\w), )?(--[\w-]+)( \S)?", re.MULTILINE)


def output_of(*command, **options):
    done = subprocess.run([str(word) for word in command], capture_output=True, encoding="utf-8", **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def apidiff(*arguments, **options):
    folder = REPOSITORY / ".tools" / f"apidiff-{APIDIFF}"
    if not shutil.which("apidiff", path=folder):
        output_of("go", "install", f"golang.org/x/exp/cmd/apidiff@{APIDIFF}", env=os.environ | {"GOBIN": str(folder)})
    return output_of(folder / "apidiff", *arguments, **options)


def export_go_api(checkout, path):
    """Keep the packages that another module can import. -trimpath keeps this machine's paths out."""
    listed = output_of("go", "list", "-f", '{{if ne .Name "main"}}{{.ImportPath}}{{end}}', "./...", cwd=checkout)
    public = [f"{package}.x" for package in listed.split() if "internal" not in package.split("/")]
    apidiff("-m", "-w", path, "h2flow", cwd=checkout, env=os.environ | {"GOFLAGS": "-trimpath"})
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as whole, zipfile.ZipFile(path, "w") as kept:
        for name in ["module", *public]:
            kept.writestr(zipfile.ZipInfo(name), whole.read(name), zipfile.ZIP_DEFLATED)


def flags(binary):
    """For each command, whether each of its flags takes a value."""
    listed = output_of(binary, "--help").split("Available Commands:\n")[1].split("\n\n")[0]
    surface = {}
    for command in ["", *(line.split()[0] for line in listed.splitlines())]:
        found = FLAG.findall(output_of(binary, *command.split(), "--help").split("\nFlags:\n")[1])
        surface[command] = {name: bool(value) for *names, value in found for name in names if name}
    return surface


def keys(value, path=""):
    """The paths to the leaves of a JSON value, each with its type. Null fits any type, so it has none."""
    if isinstance(value, dict):
        return {path}.union(*(keys(item, f"{path}.{key}") for key, item in value.items()))
    if isinstance(value, list):
        return {path}.union(*(keys(item, f"{path}[]") for item in value))
    kind = {bool: "flag", str: "text", int: "number", float: "number"}.get(type(value))
    return {path, f"{path}: {kind}"} if kind else {path}


def keys_in(text):
    """The keys of a JSON document or of lines of JSON, or the columns of CSV."""
    if text.startswith("{\n"):
        return keys(json.loads(text))
    lines = text.splitlines()
    if lines and re.fullmatch(r"\w+(,\w+)+", lines[0]):
        return set(lines[0].split(","))
    return set().union(*(keys(json.loads(line)) for line in lines if line.startswith('{"')))


def observe_call(binary, line, folder):
    """What a script can rely on after a command line: its status, the files made, and the keys printed."""

    def files():
        paths = (path.relative_to(folder).as_posix() for path in [*folder.glob("*"), *folder.glob("*/*")])
        # Hidden files are the program's own, and a default run folder is named by the clock.
        return {path for path in paths if "/." not in path and not path.startswith("runs/")}

    before = files()
    done = subprocess.run([binary, *shlex.split(line)], cwd=folder, capture_output=True, encoding="utf-8")
    # The schema's own keys only describe a case. The stored case shows that they still work.
    printed = set() if line == "schema" else keys_in(done.stdout) | keys_in(done.stderr)
    return {"status": done.returncode, "files": sorted(files() - before), "keys": sorted(printed - {""})}, done.stderr


def observe_protocol(binary, folder):
    """Give every kind of answer as a policy, and as the driver of `h2flow step`."""
    policy = f'mine=exec:"{sys.executable}" inputs/policy.py'
    output_of(binary, "run", "inputs/case.yaml", "--policy", policy, "--out", "outside", cwd=folder)
    decisions = csv.DictReader(io.StringIO(output_of(binary, "export", "outside", "--table=decisions", cwd=folder)))
    start, *answers = (folder / "inputs/answers.jsonl").read_text(encoding="utf-8").splitlines()
    sent = "\n".join(['{"scenario": 0}', start, '{"unknown": 1}', *answers, ""])
    driven = output_of(binary, "step", "inputs/case.yaml", cwd=folder, input=sent)
    return {
        "policy": [json.loads(line) for line in (folder / "heard.jsonl").read_bytes().splitlines()],
        "step": [json.loads(line) for line in driven.splitlines()],
        "decisions": sorted(f"{row['step']} {row['quantity']} {row['element']} {row['asked']}" for row in decisions),
    }


def python_names():
    """Each public name of the h2flow that Python imports, with its parameters or its bases."""
    package = importlib.import_module("h2flow")
    found = {f"h2flow.{name}": getattr(package, name) for name in package.__all__}
    for info in pkgutil.iter_modules(package.__path__, "h2flow."):
        if "._" not in info.name:
            members = vars(importlib.import_module(info.name)).items()
            found |= {
                f"{info.name}.{name}": value
                for name, value in members
                if name[0] != "_" and getattr(value, "__module__", None) == info.name
            }
    names = {}
    for name, value in found.items():
        names[name] = describe(value)
        if inspect.isclass(value):
            names |= {f"{name}.{member}": describe(item) for member, item in members_of(value).items()}
    return names


def members_of(cls):
    members = dict.fromkeys(getattr(cls, "__annotations__", ()))
    for base in reversed([base for base in cls.__mro__ if base.__module__.startswith("h2flow")]):
        members |= dict.fromkeys(re.findall(r"\bself\.(\w+)", inspect.getsource(base))) | dict(vars(base))
    return {
        name: value
        for name, value in members.items()
        if name[0] != "_" or (name.endswith("__") and inspect.isfunction(value))
    }


def describe(value):
    if inspect.isclass(value):
        return {"bases": [base.__name__ for base in value.__mro__[1:] if base.__name__[0] != "_"]}
    if not inspect.isfunction(value):
        return {}
    return {
        "parameters": [
            f"{parameter.kind.name} {parameter.replace(annotation=parameter.empty)}"
            for parameter in inspect.signature(value).parameters.values()
        ]
    }


def broken_parameters(old, new):
    """The changes after which a call that worked would fail, or mean something else."""

    def positional(parameters):
        return [parameter.split(" ", 1)[1] for parameter in parameters if parameter.startswith("POSITIONAL")]

    def keywords(parameters):
        return [parameter.split(" ", 1)[1] for parameter in parameters if not parameter.startswith("POSITIONAL_ONLY")]

    def without_default(parameters):
        return [parameter.split("=")[0] for parameter in parameters]

    broken = [p for p in keywords(old) if p not in keywords(new) + without_default(keywords(new))]
    now = positional(new) + [""] * len(old)
    broken += [
        f"{p} as argument {i + 1}" for i, p in enumerate(positional(old)) if p not in (now[i], now[i].split("=")[0])
    ]
    known = without_default(positional(old) + keywords(old))
    return broken + [
        f"{p} is required" for p in positional(new) + keywords(new) if not {"=", "*"} & set(p) and p not in known
    ]


def record(checkout, scratch):
    binary = scratch / "h2flow"
    output_of("go", "build", "-trimpath", "-o", binary, "./cmd/h2flow", cwd=checkout)
    folder = RELEASES / output_of(binary, "--version").split()[-1]
    if (folder / "calls.json").exists():
        sys.exit(f"{folder} is recorded already; a new release needs a new version number")
    if not folder.exists():
        last = max(RELEASES.glob("*/calls.txt"), key=lambda path: [int(n) for n in path.parent.name.split(".")]).parent
        shutil.copytree(last / "inputs", folder / "inputs")
        shutil.copy(last / "calls.txt", folder)
    lines = [
        line for line in (folder / "calls.txt").read_text(encoding="utf-8").splitlines() if line and line[0] != "#"
    ]
    surface = flags(binary)
    unused = [
        f"{command} {word}"
        for command, names in surface.items()
        for word in {command, *names} - {"", "-h", "--help"}
        if not any(line.startswith(command) and word in line.split() for line in lines)
    ]
    if unused:
        sys.exit(f"add calls to {folder / 'calls.txt'} that use: {', '.join(sorted(unused))}")

    work = shutil.copytree(folder, scratch / "work")
    race = ["--policy=rule,dynamic,oracle", "--scenarios=2", "--seed=7", "--workers=1"]
    output_of(binary, "run", "inputs/case.yaml", *race, "--out=run", cwd=work)
    output_of(binary, "design", "inputs/design.yaml", "--out=design", cwd=work)
    for name in ("run", "design"):
        shutil.copytree(work / name, folder / name, ignore=shutil.ignore_patterns(".*"))
    export_go_api(checkout, folder / "go-api.zip")
    sys.path.insert(0, str(checkout / "python"))
    observed = {
        "flags": surface,
        "python": python_names(),
        "protocol": observe_protocol(binary, work),
        "calls": {line: observe_call(binary, line, work)[0] for line in lines},
    }
    for name, content in observed.items():
        rows = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
        (folder / f"{name}.json").write_text(f"{{\n{rows}\n}}\n", encoding="utf-8")
    print(f"Recorded {folder}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        record(Path(sys.argv[1]).resolve(), Path(temporary))
