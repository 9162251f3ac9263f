"""Prints the licences of every crate, font and icon set that is built into Signalbox on any system."""

import json
import pathlib
import re
import subprocess
import sys

TARGETS = [
    "x86_64-unknown-linux-gnu", "x86_64-pc-windows-msvc", "x86_64-pc-windows-gnu", "aarch64-apple-darwin",
    "x86_64-apple-darwin",
]
# Licences that a dependency may have. Packaging fails on any other.
ACCEPTED = {
    "MIT", "Apache-2.0", "0BSD", "BSD-2-Clause", "BSD-3-Clause", "BSL-1.0", "CC0-1.0", "ISC", "MPL-2.0", "OFL-1.1",
    "Ubuntu-font-1.0", "Unicode-3.0", "Unlicense", "Zlib",
}
LICENCE_FILE = re.compile(r"licen[sc]e|copying|copyright|notice|^ofl|^ufl|^hack-regular\.txt", re.IGNORECASE)
# Folders of a crate that are not built in.
NOT_BUILT = {"tests", "benches", "examples", "assets"}
# The standard texts, for crates that carry none.
STANDARD = {it.stem: it.read_text("utf-8").strip() for it in pathlib.Path(__file__).with_name("licences").glob("*.txt")}
# The crates carry no licence file for these, or one that names nobody.
ARTWORK = """The icons are Lucide's: copyright the Lucide contributors, under the ISC licence. Those that come from
Feather are copyright Cole Bemis, under the MIT licence. The Cantarell font in sctk-adwaita is copyright 2009-2011
Understanding Limited and 2010-2011 Jakub Steiner, under the SIL Open Font License 1.1. All three are printed below.

Ubuntu Light is copyright 2011 Canonical Ltd., under the Ubuntu Font Licence 1.0. Noto Emoji is copyright 2013
Google Inc., under the SIL Open Font License 1.1.

Two bitmap fonts are built in. misc-fixed 6x10 is in the public domain. BoutiqueBitmap7x7 is copyright Cen-cyun Liu
(Luke Liu), under the SIL Open Font License 1.1, and builds on Misaki, copyright Num Kadoma, which may be used, copied
and distributed freely, with or without changes and with no warranty.

The table of Windows time zone names is from the Unicode CLDR, and the tables of character properties are from the
Unicode Character Database: copyright Unicode, Inc., under the Unicode License v3. The IANA time zone database is in
the public domain. The names of days and months and the number forms are from the GNU C Library's locales, by way of
pure-rust-locales.

The Rust standard library is copyright The Rust Project Contributors, under the MIT licence."""
# These state their licence in a file. Of the fonts in u8g2-fonts, only the one named above is linked.
STATED_IN_FILE = {"u8g2-fonts": "MIT OR Apache-2.0"}


def cargo(*arguments):
    return subprocess.run(["cargo", *arguments, "--locked"], check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def is_accepted(expression):
    """Whether an SPDX expression can be met with ACCEPTED alone."""
    group = re.search(r"\(([^()]*)\)", expression)
    if group:
        return is_accepted(expression.replace(group[0], "MIT" if is_accepted(group[1]) else "other"))
    return any({it.strip() for it in choice.split(" AND ")} <= ACCEPTED for choice in re.split(" OR |/", expression))


def licence_texts(package):
    folder = pathlib.Path(package["manifest_path"]).parent
    named = (it for it in sorted(folder.rglob("*")) if LICENCE_FILE.search(it.name) and it.suffix != ".rs")
    files = [it for it in named if it.is_file() and it.relative_to(folder).parts[0] not in NOT_BUILT]
    texts = [it.read_text("utf-8", "replace").strip() for it in files]
    # A file further down is for a font or for borrowed code, and not for the crate.
    return texts if any(it.parent == folder for it in files) else texts + standard_texts(package)


def standard_texts(package):
    """The licences that a crate names, under a copyright line made from its metadata. Of a choice, MIT is taken."""
    names = re.findall(r"[\w.-]+", package["license"])
    chosen = ["MIT"] if "MIT" in names and "AND" not in names else [it for it in names if it in STANDARD]
    if not chosen:
        sys.exit(f"{package['name']} has no licence file: add the text of {package['license']} to packaging/licences.")
    authors = ", ".join(re.sub(r"\s*<.*>", "", it) for it in package["authors"]) or "the authors"
    origin = package["repository"] or f"the crate {package['name']}"
    return [f"Copyright (c) {authors} ({origin})\n\n{STANDARD[it]}" for it in chosen]


tree = cargo("tree", "--edges=normal,no-proc-macro", "--prefix=none", *(f"--target={it}" for it in TARGETS))
built_in = set(re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE))
packages = json.loads(cargo("metadata", "--format-version=1"))["packages"]
lines = ["Signalbox contains these Rust crates, unmodified, with the fonts and icons that they carry.", "", ARTWORK, ""]
users = {}
for package in (it for it in packages if it["source"] and (it["name"], it["version"]) in built_in):
    name = f"{package['name']} {package['version']}"
    package["license"] = package["license"] or STATED_IN_FILE.get(package["name"])
    if not is_accepted(package["license"] or ""):
        sys.exit(f"{name} has a licence that is not in ACCEPTED: {package['license']}")
    lines.append(f"{name}: {package['license']}  {package['repository'] or ''}".rstrip())
    for text in licence_texts(package):
        users.setdefault(text, []).append(name)
for text, names in users.items():
    lines += ["", "=" * 80, ", ".join(names), "", text]
sys.stdout.buffer.write(("\n".join(lines) + "\n").encode())
