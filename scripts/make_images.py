"""Redraws the pictures in docs/images/ from the bundled examples.

Run it with the Python of the test environment. The picture of the report needs Chromium.
"""

import shlex
import shutil
import tempfile
from contextlib import chdir
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from smacofcli.cli import application

IMAGES = Path(__file__).parent.parent / "docs" / "images"
STATES = "--color data/states-places.csv:region --vectors data/states.csv"
GROUPS = "--no-labels --color data/meadow-sites.csv:management --outline"
DIETS = "--no-labels --color diet"
TERMS = "'sex + antibiotic + diet * day'"  # as in the ordination tutorial
# The name of each image: its example, its figure, and further options of `smacof plot`.
PLOTS = {
    "map": ("uscities-map", "map", "--dpi 130"),
    "map-line": ("gruijter-line", "map", ""),
    "map-globe": ("world-globe", "map", ""),
    "map-unfolding": ("judges-unfolding", "map", ""),
    "map-fixed": ("sensors-anchored", "map", ""),
    "map-circle": ("hues-circle", "map", ""),
    "drift": ("flights-drift", "drift", ""),
    "map-vectors": ("states-features", "map", STATES),
    "map-ordination": (
        "gut-study",
        "map",
        f"{DIETS} --shape antibiotic --outline ellipse --size 89x89 --dpi 150",
    ),
    "map-facets": (
        "gut-study",
        "map",
        f"{DIETS} --shape antibiotic --facet sex --connect subject,day --size 183x90 --dpi 120",
    ),
    "map-ellipse": ("meadows-nmds", "map", f"{GROUPS} ellipse --dpi 65"),
    "map-spider": ("meadows-nmds", "map", f"{GROUPS} spider --dpi 65"),
    "weights": ("wine-indscal", "weights", ""),
    "sources": ("wine-indscal", "sources", ""),
    "source-stress": ("wine-indscal", "source-stress", ""),
    "shepard": ("harman-nonmetric", "shepard", ""),
    "fit": ("harman-nonmetric", "fit", ""),
    "residuals": ("harman-nonmetric", "residuals", ""),
    "stress": ("harman-nonmetric", "stress", ""),
    "trace": ("harman-nonmetric", "trace", ""),
    "starts": ("harman-nonmetric", "starts", ""),
    "eigenvalues": ("uscities-classical", "eigenvalues", ""),
}


def smacof(folder: Path, arguments: str) -> None:
    words = shlex.split(arguments)
    with chdir(folder):
        if application(words[0])(words, standalone_mode=False):
            raise SystemExit(f"smacof {arguments} failed")


def keep(source: Path, name: str) -> None:
    """A palette makes the file about a third of the size."""
    image = Image.open(source).convert("RGB")
    paletted = image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=3)
    paletted.save(IMAGES / f"{name}.png", optimize=True)


def screenshot(report: Path) -> Path:
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        page = browser.new_page(viewport={"width": 1150, "height": 740}, offline=True)
        page.goto(report.as_uri())
        page.screenshot(path=report.with_suffix(".png"))
    return report.with_suffix(".png")


def main() -> None:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        smacof(folder, "examples .")
        examples = sorted({f"params/{example}.toml" for example, _, _ in PLOTS.values()})
        smacof(folder, f"run {' '.join(examples)}")
        smacof(folder, "explain results/meadows-nmds data/meadow-sites.csv")
        smacof(folder, f"explain results/gut-study --subject subject --formula {TERMS}")
        for name, (example, figure, options) in PLOTS.items():
            smacof(folder, f"plot results/{example} --figure {figure} --dpi 90 {options}")
            keep(folder / "results" / example / f"plot-{figure}.png", name)
        options = "--color data/meadow-sites.csv:management --outline hull --features"
        smacof(folder, f"report results/meadows-nmds {options}")
        keep(screenshot(folder / "results/meadows-nmds/report.html"), "report")


if __name__ == "__main__":
    main()
