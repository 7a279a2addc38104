"""LNet in Grasshopper: the components, the one module that touches Rhino, their builder and their installer."""

# Rhino forgets between two runs of a script where the library lies, and older scripts look for it only until this
# package has been imported. So its neighbours must be imported with it, or a second try would never find them.
import compas_bridge  # noqa: F401
import lnet_core  # noqa: F401
