"""The example files that come with the program."""

from pathlib import Path

from zipopt.errors import InputError, Place, Problem
from zipopt.files import write_atomically
from zipopt.forms.sources import SUFFIXES
from zipopt.i18n import Catalogue

_ = Catalogue("forms")

_PACKAGE = Path(__file__).parent.parent


def examples() -> dict[str, Path]:
    """The examples by name. A wheel has them inside the package, and a checkout beside it."""
    installed = _PACKAGE / "datasets"
    folder = installed if installed.is_dir() else _PACKAGE.parent / "datasets"
    files = (path for path in folder.glob("[!~.]*") if path.suffix in SUFFIXES)
    return {path.stem: path for path in sorted(files, key=lambda path: path.stem)}


def example_path(name: str) -> Path:
    found = examples()
    for path in found.values():
        if name.lower().replace("-", "_") in (path.stem, path.name):
            return path
    message = _(
        "there is no example «{name}». Give one of: {names}.", name=name, names=", ".join(found)
    )
    raise InputError(message)


def copy_example(name: str, target: Path, *, overwrite: bool = False) -> Path:
    """Copy an example to a file or into a folder. An edited copy is not lost unasked."""
    source = example_path(name)
    target = target / source.name if target.is_dir() else target
    content = source.read_bytes()
    if not overwrite and target.is_file() and target.read_bytes() != content:
        message = _("another file has this name. Remove it, or choose another name.")
        raise InputError(Problem(message, Place(file=str(target))))
    write_atomically(target, content, [source])
    return target
