"""`lnet install-grasshopper`."""

from __future__ import annotations

from argparse import Namespace

from gh_components import install as installer

from .console import say


def install(args: Namespace) -> None:
    for line in installer.uninstall() if args.uninstall else installer.install():
        say(line)
