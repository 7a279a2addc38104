"""`python -m gh_components.builder` rebuilds the files that the repository keeps."""

import argparse
from pathlib import Path

from .products import YAK_NAME, committed, yak


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m gh_components.builder", description=__doc__)
    parser.add_argument("--yak", type=Path, metavar="FOLDER", help="write the yak package there instead")
    folder = parser.parse_args().yak
    if folder:
        files = {folder / YAK_NAME: yak()}
    else:
        root = Path(__file__).parents[2]
        if not (root / "pyproject.toml").is_file():
            parser.error("this LNet is not a checkout, so only --yak can be built")
        files = {root / name: content for name, content in committed().items()}
        for stale in set((root / "userobjects").rglob("*.gh[ux]*")) - set(files):
            stale.unlink()
    for path, content in files.items():
        if not path.is_file() or path.read_bytes() != content:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
            print(f"Wrote {path}")


if __name__ == "__main__":
    main()
