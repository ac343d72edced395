"""What `h2flow export` writes, as other programs read it."""

import subprocess

import openpyxl
import pandas as pd
import pyarrow.parquet as pq
import pytest

import h2flow

IDS = ["=1+1", "007", "1e5", "2024-01-01", "TRUE", "<a> & b", "_x0041_", "@é"]


@pytest.fixture
def run(workspace, hub):
    hub["demands"] = [{"id": id, "node": "hub", "flow_kg_s": 0.123456789012345} for id in IDS]
    return h2flow.run(hub, policies=["rule", "deterministic"])


def export(binary, run, table, name):
    subprocess.run([binary, "export", run.path, "--table", table, "--out", name], check=True)
    return name


def test_parquet_has_the_rows_and_types_of_every_table(h2flow_binary, run):
    for table in run.tables:
        written = pq.read_table(export(h2flow_binary, run, table, f"{table}.parquet"))
        assert written.equals(pq.read_table(run.path / table)), table


def test_a_workbook_keeps_text_numbers_and_times_apart(h2flow_binary, run):
    header, *rows = openpyxl.load_workbook(export(h2flow_binary, run, "demands", "demands.xlsx"))["demands"]
    stored = pd.read_parquet(run.path / "demands")
    stored["time"] = stored["time"].dt.tz_localize(None)
    assert [cell.value for cell in header] == list(stored)
    assert {"".join(cell.data_type for cell in row) for row in rows} == {"snndsnn"}
    unescape = openpyxl.utils.escape.unescape  # openpyxl leaves that to its caller for a text in the sheet itself
    read = [[unescape(cell.value) if cell.data_type == "s" else cell.value for cell in row] for row in rows]
    assert read == stored.to_numpy().tolist()
