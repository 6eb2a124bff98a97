"""How long saving, loading and drawing take, and how soon a file that is too large is refused.

Run ``python scripts/benchmarks/files.py``. It prints CPU seconds, with imports left out.
"""

import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np

import catalog
from catalog.files import FORMATS, read_table


def random_design(n, k):
    return catalog.Design.from_levels(np.random.default_rng(0).random((n, k)).argsort(axis=0) + 1)


def seconds(function, *arguments):
    start = time.process_time()
    function(*arguments)
    return time.process_time() - start


def refuse(path):
    try:
        read_table(path)
    except ValueError as error:
        if "limit" in str(error):
            return
    raise SystemExit(f"{path.name} was not refused for its size")


def main(folder):
    small, large = random_design(129, 22), random_design(20_000, 5)
    print(f"{'20,000×5':10}{'save':>8}{'load':>8}{'MB':>8}")
    for format in FORMATS:
        path = folder / f"design.{format}"
        catalog.save(small, path)
        catalog.load(path)
        saving, loading = seconds(catalog.save, large, path), seconds(catalog.load, path)
        print(f"{format:10}{saving:8.2f}{loading:8.2f}{path.stat().st_size / 1e6:8.1f}")

    catalog.plot(random_design(9, 2), folder / "design.png")
    print(f"plot 129×22 to PNG: {seconds(catalog.plot, small, folder / 'design.png'):.2f}")

    (text := folder / "large.csv").write_bytes(b"a,1,2\n" * 2_000_000)
    with zipfile.ZipFile(book := folder / "large.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 60_000_000)
    print(f"refuse a 12 MB factor file: {seconds(refuse, text):.4f}")
    print(f"refuse a workbook that unpacks to 60 MB: {seconds(refuse, book):.4f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
