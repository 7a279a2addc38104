"""Units of length, by the names that Rhino gives them."""

from .errors import InputError

_MILLIMETRES = {
    "Angstroms": 1e-7,
    "Nanometers": 1e-6,
    "Microns": 1e-3,
    "Millimeters": 1.0,
    "Centimeters": 10.0,
    "Decimeters": 100.0,
    "Meters": 1e3,
    "Dekameters": 1e4,
    "Hectometers": 1e5,
    "Kilometers": 1e6,
    "Megameters": 1e9,
    "Gigameters": 1e12,
    "Microinches": 25.4e-6,
    "Mils": 25.4e-3,
    "Inches": 25.4,
    "Feet": 304.8,
    "Yards": 914.4,
    "Miles": 1609344.0,
    "PrinterPoints": 25.4 / 72,
    "PrinterPicas": 25.4 / 6,
    "NauticalMiles": 1852e3,
    "AstronomicalUnits": 1.495978707e14,
    "LightYears": 9.4607304725808e18,
    "Parsecs": 3.08567758e19,
}
UNITLESS = ("None", "Unset", "CustomUnits")
"""What a model's units are called when they tell no length."""


def millimetres_per(units: str) -> float:
    """The length of one model unit in millimetres. A model without units counts as drawn in millimetres."""
    if units in UNITLESS:
        return 1.0
    if units not in _MILLIMETRES:
        raise InputError(f"The units {units!r} are unknown. Use Rhino's name, such as Millimeters, Meters or Feet.")
    return _MILLIMETRES[units]
