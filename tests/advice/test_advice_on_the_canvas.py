"""The advice in a component's balloon is followed, and the balloon is gone."""

import re

import nets
import pytest
from canvas import rhinocommon as rc
from canvas.standin import inside_rhino, place
from warned import advised

from gh_components import samples
from gh_components.components import COMPONENTS

NET = nets.patch(7)


@pytest.fixture(autouse=True)
def rhino():
    with inside_rhino():
        yield


def test_an_empty_input_names_a_component_that_gives_what_it_takes():
    by_title = {component.title: component for component in COMPONENTS.values()}
    wanted = {key: each.inputs[0].kind for key, each in COMPONENTS.items() if each.inputs and each.inputs[0].kind.ours}
    assert wanted
    for key, kind in wanted.items():
        titles = re.search(r" from (.*) to it", place(key).solve().said("Warning"))[1].split(" or ")
        assert all(kind in [output.kind for output in by_title[title].outputs] for title in titles)


def test_an_empty_pick_shows_ids_that_can_be_picked():
    assert "Empty 'pick'" in place("set_out").solve(net=NET, pick=["Q1"]).said("Warning")
    everything = place("set_out").solve(net=NET)
    one = place("set_out").solve(net=NET, pick=everything["ids"][:1])
    assert len(one["ids"]) == 1 and not one.said("Warning") and not everything.said("Warning")


def test_a_component_that_escape_stopped_runs_when_it_is_recomputed():
    canopy = rc.geometry(samples.canopy().decoded())
    script = place("quick_net")
    rc.GH_Document.escape_is_down = True
    assert "recompute" in script.solve(surface=canopy, spheres=30, saddles="leave").said("Warning")
    rc.GH_Document.escape_is_down = False
    script.solve(surface=canopy, spheres=30, saddles="leave")
    assert script["net"][0].is_buildable and "Escape" not in script.said("Warning")


def test_advice_on_sheets_names_the_workshops_inputs():
    def said(**inputs):
        return place("schedule").solve(net=NET, workshop=place("workshop").solve(**inputs)["workshop"]).said("Warning")

    oversize = said(sheet="3x1.25m")
    assert re.search(r"set the input 'max_size' to \S+ and use the input 'fit'", oversize)
    assert not said(sheet=advised("Give a sheet of {},", [oversize]))
    strips = {"nest": "strips", "sheet": "20x4m"}
    grain = advised("With grain = {},", [said(grain="rows", **strips) or said(grain="columns", **strips)])
    assert not said(grain=grain, **strips)
