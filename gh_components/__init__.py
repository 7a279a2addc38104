"""LNet in Grasshopper: the components, the one module that touches Rhino, their builder and their installer."""
