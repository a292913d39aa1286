"""Record what a release offers and writes, for the tests of the two promises.

Run it with the Python of an installed release, in an empty folder whose path may be published:

    python tests/released/record.py tests/released/COMMIT

The data are synthetic.
"""

import inspect
import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import typer.main
from scipy.spatial.distance import cdist

import smacofcli
from smacofcli.cli import application
from smacofcli.parameters import KEYS

JOBS = {
    "features.toml": 'delta = "features.csv"\nlayout = "features"\n',
    "unfolding.toml": 'delta = "ratings.csv"\nmodel = "unfolding"\n',
    "indscal.toml": 'delta = ["first.csv", "second.csv"]\nmodel = "indiff"\n',
    "sphere.toml": 'delta = "first.csv"\nmodel = "sphere"\n',
    "classicParameters.txt": "delta first.csv\nconstant 1\nkitmax 5\nitmax 1000\n",
}
# Of what the first release did not have.
LATER_JOBS = {
    "counts.toml": 'delta = "counts.csv"\ndistance = "braycurtis"\nstandardize = "sqrt"\n'
    'model = "nonmetric"\n',
    "landmarks.toml": 'delta = "many.csv"\nlayout = "features"\nlandmarks = 12\n',
    "fixed.toml": 'delta = "first.csv"\nfixed = "anchors.csv"\n',
    "censored.toml": 'delta = "censored.csv"\n',
}
NEW_OBJECTS = {
    "features": ["new-features.csv"],
    "unfolding": ["new-ratings.csv"],
    "indscal": ["new-first.csv", "new-second.csv"],
    "sphere": ["new-first.csv"],
    "counts": ["new-counts.csv"],
    "landmarks": ["new-features.csv"],
    "fixed": ["new-first.csv"],
}


def surface():
    """Everything that a script can name."""
    commands = {
        name: sorted(flag for option in command.params for flag in option.opts if flag[0] == "-")
        for name, command in typer.main.get_command(application("")).commands.items()
    }
    return {
        "commands": commands,
        "keys": {
            name: sorted(map(str, getattr(key.kind, "options", ()))) for name, key in KEYS.items()
        },
        "python": {
            "smacofcli": sorted(smacofcli.__all__),
            **{name: list(inspect.signature(each).parameters) for name, each in functions()},
            **{name: public_names(each) for name, each in classes()},
        },
        "signatures": {name: signature(each) for name, each in functions()},
    }


def classes():
    from smacofcli.sklearn import MDS

    return [("Result", smacofcli.Result), ("Analysis", smacofcli.Analysis), ("MDS", MDS)]


def public_names(kind):
    return [name for name in dir(kind) if not name.startswith("_")]


def functions():
    """The public functions, and the methods that the public classes define themselves."""
    for name in smacofcli.__all__:
        if inspect.isfunction(each := getattr(smacofcli, name)):
            yield name, each
    for owner, kind in classes():
        for name in [*public_names(kind), *(["__init__"] if owner == "MDS" else [])]:
            each = getattr(kind, name)
            if inspect.isfunction(each) and each.__module__.startswith("smacofcli"):
                yield f"{owner}.{name}", each


def signature(function):
    """Each argument in order: its name, how it may be passed, and its default."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def write_table(name, rows, columns, values):
    lines = [",".join(["name", *columns])]
    for label, row in zip(rows, values, strict=True):
        lines.append(",".join([label, *(f"{value:.3f}" for value in row)]))
    Path(name).write_text("\n".join(lines) + "\n")


def write_data():
    random = np.random.default_rng(1)
    points = random.normal(size=(10, 3)) * [3, 2, 0.5]
    labels, items = [f"o{number}" for number in range(1, 11)], ["tea", "milk", "beer", "wine"]
    ratings = cdist(points, random.normal(size=(4, 3)) * 2)
    for prefix, part in ("", slice(8)), ("new-", slice(8, 10)):
        write_table(f"{prefix}features.csv", labels[part], ["sand", "silt", "clay"], points[part])
        write_table(f"{prefix}ratings.csv", labels[part], items, ratings[part])
    for name, stretch in ("first", [1, 1, 1]), ("second", [0.5, 1.5, 1]):
        distances = cdist(points * stretch, points[:8] * stretch)
        write_table(f"{name}.csv", labels[:8], labels[:8], distances[:8])
        write_table(f"new-{name}.csv", labels[8:], labels[:8], distances[8:])
    write_later_data(random, points, labels)


def write_later_data(random, points, labels):
    gradient = np.linspace(0, 1, 22)[:, None] - np.linspace(0, 1, 9)
    counts = random.poisson(30 * np.exp(-6 * gradient**2))
    plots, species = [f"plot{k}" for k in range(1, 23)], [f"species{k}" for k in range(1, 10)]
    write_table("counts.csv", plots[:20], species, counts[:20])
    write_table("new-counts.csv", plots[20:], species, counts[20:])
    sites = [f"{plot},{'wet' if k < 10 else 'dry'},{k % 7}" for k, plot in enumerate(plots[:20])]
    Path("sites.csv").write_text("\n".join(["name,soil,depth", *sites]) + "\n")
    many = random.normal(size=(40, 3)) * [3, 2, 0.5]
    write_table("many.csv", [f"m{k}" for k in range(1, 41)], ["sand", "silt", "clay"], many)
    write_table("anchors.csv", labels[:3], ["x", "y"], points[:3, :2])
    cells = [line.split(",") for line in Path("first.csv").read_text().splitlines()]
    for row in cells[1:]:
        row[1:] = [">4" if float(cell) > 4 else cell for cell in row[1:]]
    Path("censored.csv").write_text("".join(",".join(row) + "\n" for row in cells))


def commands(folder):
    """The runs that write the recorded folders, for the files that this study has."""
    yield ["run", *(name for name in JOBS | LATER_JOBS if (folder / name).exists())]
    for name, data in NEW_OBJECTS.items():
        if (folder / f"{name}.toml").exists():
            yield ["place", f"results/{name}", *data]
    if (folder / "sites.csv").exists():
        yield ["explain", "results/counts", "sites.csv", "--replicates", "99"]
    yield ["bootstrap", "unfolding.toml", "--replicates", "20"]
    yield ["jackknife", "classicParameters.txt"]
    yield ["permute", "features.toml", "--replicates", "9"]
    yield ["scree", "features.toml", "--max-ndim", "2", "--replicates", "2"]
    yield ["compare", "results/features", "results/sphere", "--name", "comparison"]


def record(destination):
    write_data()
    for name, text in (JOBS | LATER_JOBS).items():
        Path(name).write_text(text)
    for arguments in commands(Path()):
        subprocess.run([sys.executable, "-m", "smacofcli", *arguments], check=True)
    shutil.copytree(".", destination / "study")
    for picture in destination.rglob("*.png"):
        picture.write_bytes(b"")  # its name is promised, and its pixels are not
    listing = surface() | {"folder": str(Path.cwd())}
    (destination / "surface.json").write_text(json.dumps(listing, indent=1) + "\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
