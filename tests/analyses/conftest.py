"""The command in this process, which spares each test the imports."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from support import in_process


class Shell:
    def __call__(self, *arguments, code=0):
        done = in_process(*arguments, code=code)
        assert "unexpected" not in done.output
        return done

    def summary(self, *arguments):
        return json.loads(self(*arguments, "--json", "--format=svg").stdout)

    def refusal(self, *arguments):
        return self(*arguments, code=1).stderr

    def fit(self, *files, **keys):
        settings = [f"--set={key}={value}" for key, value in ({"name": "map"} | keys).items()]
        return json.loads(self("fit", *files, *settings, "--json").stdout)

    @staticmethod
    def job(name="job", **keys):
        Path(f"{name}.toml").write_text(
            "".join(f"{k} = {json.dumps(v)}\n" for k, v in keys.items())
        )
        return f"{name}.toml"

    @staticmethod
    def write(path, values, rows=None, columns=None):
        lines = [["NA" if np.isnan(x) else repr(x) for x in row] for row in values.tolist()]
        if rows is not None:
            lines = [[label, *line] for label, line in zip(rows, lines, strict=True)]
        if columns is not None:
            lines.insert(0, [""] * (rows is not None) + list(columns))
        with open(path, "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(lines)
        return path

    @staticmethod
    def rows(path):
        with open(path, newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def numbers(self, path, prefix="dim"):
        return np.array(
            [[float(row[key]) for key in row if key.startswith(prefix)] for row in self.rows(path)]
        )

    @staticmethod
    def names(count, stem="p"):
        return [f"{stem}{chr(97 + k // 26)}{chr(97 + k % 26)}" for k in range(count)]

    @staticmethod
    def codes(summary):
        return [warning["code"] for warning in summary["warnings"]]


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Shell()
