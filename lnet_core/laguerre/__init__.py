"""Laguerre geometry as a toolkit: its elements, its transformations, L-conjugacy and the special nets."""

from .asymptotic import asymptotic_planes, asymptotic_spheres
from .conjugacy import CLASSES, ContactElements, classify, in_space, mannheim_spheres, tangents_at
from .cyclographic import LiftedCongruence
from .elements import Cones, cones_of, contact_gaps, oriented_planes, tangential_distances
from .minkowski import (
    LIGHT_LIKE,
    SPACE_LIKE,
    TIME_LIKE,
    isotropic_normals,
    lift_planes,
    lift_spheres,
    line_type,
    minkowski_product,
    plane_type,
    unlift_planes,
    unlift_spheres,
)
from .singularities import Singularities, find_singularities
from .special_nets import conical_defects, from_conical_net, q_net
from .transformation import Transformation
from .whole_nets import offset_net, transform_net

__all__ = [
    "CLASSES",
    "LIGHT_LIKE",
    "SPACE_LIKE",
    "TIME_LIKE",
    "Cones",
    "ContactElements",
    "LiftedCongruence",
    "Singularities",
    "Transformation",
    "asymptotic_planes",
    "asymptotic_spheres",
    "classify",
    "cones_of",
    "conical_defects",
    "contact_gaps",
    "find_singularities",
    "from_conical_net",
    "in_space",
    "isotropic_normals",
    "lift_planes",
    "lift_spheres",
    "line_type",
    "mannheim_spheres",
    "minkowski_product",
    "offset_net",
    "oriented_planes",
    "plane_type",
    "q_net",
    "tangential_distances",
    "tangents_at",
    "transform_net",
    "unlift_planes",
    "unlift_spheres",
]
