"""Writes the synthetic data of the examples, but for the meadows."""

import csv
import io
from pathlib import Path

import numpy as np
from scipy.io import savemat
from scipy.spatial.distance import cdist, pdist, squareform

DATA = Path(__file__).parent.parent / "data"
HUES = ["red", "orange", "yellow", "lime", "green", "cyan", "blue", "violet"]


def write(name: str, header: list[str], labels: list[str], rows: list[list]) -> None:
    with open(DATA / name, "w", newline="", encoding="utf-8") as file:
        lines = ([label, *row] for label, row in zip(labels, rows, strict=True))
        csv.writer(file, lineterminator="\n").writerows([header, *lines])


def named(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(1, count + 1)]


def sensors(random: np.random.Generator) -> None:
    """Ranges in metres, with 2% error, between sensors within 45 m; the corners are surveyed."""
    corners = np.array([[500, 200], [600, 200], [600, 270], [500, 270]])
    points = np.vstack([corners, random.uniform(corners[0], corners[2], (36, 2))])
    labels, ranges = named("mast", 4) + named("s", 36), cdist(points, points)
    one, other = np.nonzero(np.triu(ranges < 45, 1))
    measured = (ranges[one, other] * random.normal(1, 0.02, len(one))).round(1)
    rows = [[labels[k], value] for k, value in zip(other, measured, strict=True)]
    write("sensors.csv", ["from", "to", "distance"], [labels[k] for k in one], rows)
    write("sensors-anchors.csv", ["label", "dim1", "dim2"], labels[:4], corners.tolist())


def hues(random: np.random.Generator) -> None:
    """How much 30 people dislike eight hues, which lie unevenly on a circle; and an even circle."""
    even = np.arange(8) * np.pi / 4
    angles = even + random.normal(0, 0.15, 8)
    ideals, circle = random.normal(0, 1.8, (30, 2)), 4 * np.c_[np.cos(angles), np.sin(angles)]
    dislike = np.abs(cdist(ideals, circle) + random.normal(0, 0.4, (30, 8))).round(1)
    write("hues.csv", ["person", *HUES], named("p", 30), dislike.tolist())
    theory = np.c_[np.cos(even), np.sin(even)].round(6) + 0.0
    write("hues-circle.csv", ["label", "dim1", "dim2"], HUES, theory.tolist())


def titres(random: np.random.Generator) -> None:
    """Twofold dilutions from 1280 down, one for each unit of distance; below 10 none is seen."""
    path = np.linspace([0, 0], [9, 3], 18)
    antigens, sera = (own + random.normal(0, 1.3, own.shape) for own in (path, path[::2]))
    values = 1280 // 2 ** cdist(antigens, sera).round().astype(int)
    rows = [[value if value >= 10 else "<10" for value in row] for row in values.tolist()]
    write("titres.csv", ["antigen", *named("serum", 9)], named("virus", 18), rows)


def flights(random: np.random.Generator) -> None:
    """Minutes from each row's island to each column's, in a wind that blows one way."""
    points = random.uniform(0, [200, 120], (12, 2))
    downwind = points[None, :, 0] - points[:, None, 0]
    minutes = (cdist(points, points) - 0.15 * downwind) * random.normal(1, 0.02, (12, 12))
    labels = list("ABCDEFGHIJKL")
    write("flights.csv", ["from", *labels], labels, minutes.round().astype(int).tolist())


def napping(random: np.random.Generator) -> None:
    """Centimetres on a 60 × 40 sheet. Each taster stretches one map, turns it, and errs."""
    teas, sheets = random.uniform(-1, 1, (10, 2)), []
    for angle in random.uniform(0, 2 * np.pi, 12):
        turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        own = teas * random.uniform(5, 14, 2) @ turn
        sheets.append(own + random.normal([30, 20], 1.0, own.shape))
    header = [f"{axis}{taster}" for taster in range(1, 13) for axis in "XY"]
    write("teas.csv", ["tea", *header], named("tea", 10), np.hstack(sheets).round(1).tolist())


def liking(random: np.random.Generator) -> None:
    """Scores up to 10, which fall with a juice's distance from a consumer's ideal."""
    juices, ideals = random.uniform(-1, 1, (9, 2)), random.uniform(-1, 1, (40, 2))
    scores = 10 - 3.5 * cdist(juices, ideals) * random.normal(1, 0.05, (9, 40))
    write("juices.csv", ["juice", *named("c", 40)], named("juice", 9), scores.round(1).tolist())


def rdms(random: np.random.Generator) -> None:
    """Representational dissimilarities as MATLAB holds them: conditions × conditions × subjects."""
    kinds = np.repeat([[0, 0], [1, 0], [0, 2], [1, 2]], 3, axis=0)
    points = kinds + random.normal(0, 0.2, kinds.shape)
    own = (pdist(points * random.uniform(0.5, 1.5, 2)) for _ in range(6))
    stack = [squareform(each * random.normal(1, 0.05, len(each))) for each in own]
    labels = [label for kind in ("face", "body", "tool", "house") for label in named(kind, 3)]
    file = io.BytesIO()
    savemat(file, {"rdms": np.dstack(stack).round(3), "conditions": np.array(labels, object)})
    undated = b"MATLAB 5.0 MAT-file".ljust(116)
    (DATA / "rdms.mat").write_bytes(undated + file.getvalue()[len(undated) :])


if __name__ == "__main__":
    for seed, make in enumerate((sensors, hues, titres, flights, napping, liking, rdms)):
        make(np.random.default_rng(seed))
