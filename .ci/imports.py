#!/usr/bin/env python3
"""Fails if a folder of src uses one above it, or if files import each other in a circle.

A folder's mod.rs may use its own files. A name counts for the file that defines it, past any `pub use`.
"""
import graphlib
import pathlib
import re
import sys

LAYERS = ["protocol", "content", "sim", "bus", "project", "engine", "sources", "runtime", "remote", "cli", "ui"]
SRC = pathlib.Path(__file__).resolve().parent.parent / "src"


def paths(tree):
    """`a::{b, c::{d}}` as a::b and a::c::d."""
    found, prefixes, current = [], [[]], []
    for token in re.findall(r"\w+|[{},*]", re.sub(r"\bas \w+", "", tree)) + [","]:
        if token == "{":
            prefixes.append(prefixes[-1] + current)
        elif token in ",}" and current:
            found.append(prefixes[-1] + [word for word in current if word != "self"])
        if token == "}":
            prefixes.pop()
        current = [] if token in "{}," else current + [token]
    return found


modules = {}
for file in SRC.rglob("*.rs"):
    name = tuple(part for part in file.relative_to(SRC).with_suffix("").parts if part not in ("mod", "lib"))
    modules[name] = re.sub(r"//.*", "", file.read_text().split("#[cfg(test)]")[0])


def resolve(start, path):
    here = start
    for word in path:
        if word in ("crate", "super"):
            here = () if word == "crate" else here[:-1]
        elif here + (word,) in modules:
            here += (word,)
        else:
            for other in (p for tree in re.findall(r"pub\S* use (.*?);", modules[here], re.S) for p in paths(tree)):
                source = resolve(here, other[:-1]) if other[0] in ("crate", "super") or here + (other[0],) in modules else here
                if source != here and (other[-1] == word or other[-1] == "*" and re.search(rf"pub \w+ {word}\b", modules[source])):
                    return resolve(source, [word])
            break
    return here


faults, graph = [], {}
for name, text in modules.items():
    trees = re.findall(r"^\s*(?:pub\S* )?use (.*?);", text, re.S | re.M) + re.findall(r"\b(?:crate|super)(?:::\w+)+", text)
    used = {resolve(name, path) for tree in trees for path in paths(tree)}
    graph[name] = {other for other in used if other and other[: len(name)] != name}
    for other in graph[name]:
        if name[0] in LAYERS and other[0] in LAYERS and LAYERS.index(other[0]) > LAYERS.index(name[0]):
            faults.append(f"{'/'.join(name)} uses {'/'.join(other)}, which is above it")
try:
    graphlib.TopologicalSorter(graph).prepare()
except graphlib.CycleError as error:
    faults.append("a circle: " + " <- ".join("/".join(name) for name in error.args[1]))
sys.exit("\n".join(faults) or None)
