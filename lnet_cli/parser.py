"""The commands and their flags."""

from __future__ import annotations

import re
from argparse import SUPPRESS, Action, ArgumentParser, Namespace, RawDescriptionHelpFormatter
from difflib import get_close_matches
from functools import partial
from typing import Any, NoReturn

from . import flags
from .console import complain, say
from .values import count, counts, length, number, unit_name

_ABOUT = "LNet covers a doubly curved surface with a smooth skin of planar, conical and spherical panels."
_FIRST_STEPS = """\
first steps:
  lnet demo                                  panel an example surface
  lnet inspect roof.3dm                      see which faces can be panelled
  lnet run roof.3dm -o out --spheres 800     panel one
  lnet run roof.obj -o out --units m --saddles roll
                                             panel a mesh, its saddles too
  lnet run --help                            all the settings

exit codes: 0 done, 1 no valid net was found, 2 the input or the output folder cannot be used
"""
_STRAY_UNIT = re.compile(r"unrecognized arguments: (x|mm|cm|m|in|ft)\b(?!\.)")


class _Parser(ArgumentParser):
    run: ArgumentParser | None = None
    """The parser of `lnet run`, if this one's users may take its flags for their own."""

    def __init__(self, **options: Any) -> None:
        layout = partial(RawDescriptionHelpFormatter, max_help_position=32)
        # An abbreviation that works today would break when a flag is added.
        super().__init__(allow_abbrev=False, formatter_class=layout, **options)
        # argparse takes -1e-3 for a flag.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def parse_known_args(self, *arguments: Any, **options: Any) -> Any:
        """Refuses unknown words at once, so that the message names the help of the command that got them."""
        known, unknown = super().parse_known_args(*arguments, **options)
        if unknown:
            self.error(f"unrecognized arguments: {' '.join(unknown)}{self._hint(unknown[0].partition('=')[0])}")
        return known, unknown

    def _hint(self, word: str) -> str:
        """What to add to the refusal of a word: the command that it is for, or the flag that was probably meant."""
        if self.run is not None and word in self.run._option_string_actions:
            return f". {word} is a flag of `lnet run`, which makes a new net"
        near = get_close_matches(word, self._option_string_actions, 1, 0.8) if word.startswith("--") else []
        return f". The nearest flag is {near[0]}" if near else ""

    def error(self, message: str) -> NoReturn:
        if _STRAY_UNIT.match(message):
            message += ". Write a length without spaces, as in 12mm or 3000x1500mm"
        complain(f"{message}. See `{self.prog} --help`.")
        raise SystemExit(2)


class _Version(Action):
    def __call__(self, parser: ArgumentParser, *_: Any, **__: Any) -> None:
        from lnet_core.version import __version__

        say(f"lnet {__version__}")
        parser.exit()


class _Step(Action):
    """Collects transformations in the order in which they are given."""

    def __call__(self, parser: ArgumentParser, args: Namespace, values: Any, option_string: Any = None) -> None:
        args.steps = [*args.steps, (self.option_strings[0][2:], values)]


def build_parser() -> ArgumentParser:
    parser = _Parser(prog="lnet", description=_ABOUT, epilog=_FIRST_STEPS)
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, usage: str, perform: str, summary: str, epilog: str | None = None) -> _Parser:
        about = f"{summary[0].upper()}{summary[1:]}."
        each = commands.add_parser(
            name, usage=f"lnet {name} {usage}[options]", help=summary, description=about, epilog=epilog
        )
        each.set_defaults(perform=perform)
        each.add_argument("--debug", action="store_true", help="show Python's traceback and warnings")
        return each

    notes = f"{flags.VARYING}\n{flags.FILE_LIST}"
    run = command("run", "FILE -o DIR ", "jobs:run", "panel a surface and write all its files", notes)
    flags.add_file(run)
    demo = command("demo", "[NAME] ", "demo:demo", "do the same for an example, with settings that suit it", notes)
    demo.add_argument("name", nargs="?", default="canopy", metavar="NAME", help="the example (default: canopy)")
    demo.add_argument("--list", action="store_true", help="list the examples")
    flags.add_choice(run)
    for each, where in ((run, None), (demo, "lnet-demo")):
        for add in (flags.add_part, flags.add_pattern, flags.add_net, flags.add_workshop, flags.add_solver):
            add(each)
        flags.add_output(each, where)
        flags.put_first(each)

    inspect = command("inspect", "FILE ", "inspection:inspect", "list a file's faces and meshes with their curvature")
    flags.add_file(inspect)
    flags.add_choice(inspect)
    flags.add_crease_angle(inspect.add_argument)

    export = command("export", "NET ", "jobs:export", "write files from a saved net, without solving", flags.FILE_LIST)
    transform = command("transform", "NET -o DIR ", "jobs:transform", "apply Laguerre transformations to a saved net")
    _add_steps(transform)
    for each, where in ((export, "the net's folder"), (transform, None)):
        each.add_argument("net", metavar="NET", help="a saved lnet.json, or the folder that holds it")
        flags.add_output(each, where)
        flags.add_workshop(each)

    moulds = command("moulds", "FILE ", "studies:moulds", "show deviation against the number of moulds", flags.VARYING)
    moulds.add_argument(
        "--counts", type=counts, default=[1, 2, 3, 4, 6, 8], metavar="K,...", help="default 1,2,3,4,6,8"
    )
    for add in (flags.add_file, flags.add_choice, flags.add_part, flags.add_pattern, flags.add_solver):
        add(moulds)

    experiments = command("experiments", "", "studies:experiments", "rerun the paper's table of results")
    experiments.add_argument("--rows", type=counts, metavar="N,...", help="only these rows, from 1 to 12")
    experiments.add_argument("--solver", choices=("fast", "paper"), help="only this solver")
    experiments.add_argument(
        "--spheres", type=count, metavar="N", help="smaller nets than the paper's, for a quick run"
    )
    for each in (inspect, export, transform):
        each.run = run
    for each in (inspect, moulds, experiments):
        each.add_argument("--json", action="store_true", help="print JSON instead of a table")

    install = command("install-grasshopper", "", "plugin:install", "install the components for Rhino 8 and 9")
    install.add_argument("--uninstall", action="store_true", help="remove them")
    return parser


def _add_steps(parser: ArgumentParser) -> None:
    parser.add_argument("--from-mesh", action="store_true", help="NET is a mesh of planar faces: a net with radii of 0")
    parser.add_argument("--units", type=unit_name, help="of that mesh: mm, cm, m, in, ft...")
    group = parser.add_argument_group("the steps, applied in their order, about the middle of the net")
    parser.set_defaults(steps=[])
    add = partial(group.add_argument, action=_Step, type=number, default=SUPPRESS)
    add("--offset", nargs=1, type=length, metavar="DISTANCE", help="move the skin outward, or inward if negative")
    add("--boost", nargs=4, metavar=("X", "Y", "Z", "RAPIDITY"), help="grow the spheres along a direction; try 0.2")
    add("--scale", nargs=1, metavar="FACTOR", help="scale evenly")
    add("--rotate", nargs=4, metavar=("X", "Y", "Z", "DEGREES"), help="turn about an axis")
    add("--move", nargs=3, type=length, metavar=("X", "Y", "Z"), help="move by a vector")
    add("--mirror", nargs=3, metavar=("X", "Y", "Z"), help="mirror in the plane with this normal")
    add("--reflect", nargs=4, metavar=("X", "Y", "Z", "R"), help="reflect in a hyperplane of Minkowski space")
    add("--round", nargs=1, type=length, metavar="RADIUS", help="round a conical net's vertices, keeping its planes")
    group.add_argument("--centre", nargs=3, type=length, metavar=("X", "Y", "Z"), help="another point to keep fixed")
