"""A value of the wrong stage gets the name of the call that makes the right one, and no file is begun."""

import nets
import pytest

from compas_bridge import breps, export, page, step, workshop
from lnet_core import InputError, fabricate, make_panels, mesh_panels, preview_mesh

NET = nets.patch(3)
OF_PANELS = [breps.write_panels, breps.write_skin, step.write_step]
OF_FABRICATION = [page.write_page, *(getattr(workshop, name) for name in workshop.__all__ if name.startswith("write"))]


@pytest.mark.parametrize("write", OF_PANELS + OF_FABRICATION)
def test_a_writer_that_is_given_the_net(write, tmp_path):
    with pytest.raises(InputError, match="make_panels" if write in OF_PANELS else "fabricate"):
        write(tmp_path / "file", NET)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("call", [mesh_panels, breps.panel_breps, breps.skin_breps, breps.panels_model])
def test_a_net_in_place_of_its_panels(call):
    with pytest.raises(InputError, match="make_panels"):
        call(NET)


@pytest.mark.parametrize("call", [preview_mesh, fabricate])
def test_panels_in_place_of_their_net(call):
    with pytest.raises(InputError, match="LNet"):
        call(make_panels(NET))


def test_a_dict_in_place_of_a_workshop(tmp_path):
    with pytest.raises(InputError, match="Workshop"):
        fabricate(NET, {"joint": 0.01})
    with pytest.raises(InputError, match="Workshop"):
        export(NET, tmp_path, workshop={"joint": 0.01})
